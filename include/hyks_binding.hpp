/*
 * hyks_binding.hpp: how hyks.hpp fills in a program's struct. Nothing here is for the caller.
 *
 * The library does all reading and checking, as for C:
 *
 * 1. `describe` makes a tree of `Member`s from the struct's type and its initial values.
 * 2. `Table` turns that into `hyks_field`s, for a C struct that has one `Slot` for each value.
 * 3. A load fills in the slots. Its `finish` function then makes the program's struct in the room before
 *    them, where `hyks_snapshot_struct` points, and `fill` copies the slots into that.
 */
#ifndef HYKS_BINDING_HPP
#define HYKS_BINDING_HPP

#include "hyks_config.h"
#include "hyks_fields.hpp"
#include "hyks_node.hpp"

#include <charconv>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <exception>
#include <iterator>
#include <list>
#include <memory>
#include <new>
#include <optional>
#include <ratio>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace hyks::detail {

template <class T>
using FieldsOf = decltype(hyks_fields(std::declval<Fields &>(), std::declval<T &>()));
template <class T> using ItemOf = typename T::value_type;
template <class T> using KeyOf = std::remove_const_t<typename ItemOf<T>::first_type>;
template <class T> using MappedOf = typename ItemOf<T>::second_type;
template <class T> using OptionalOf = std::enable_if_t<std::is_same_v<T, std::optional<ItemOf<T>>>>;
template <class T>
using InsertOf =
    decltype(std::declval<T &>().insert(std::declval<T &>().end(), std::declval<ItemOf<T>>()));

enum class Shape { value, structure, optional, array, map };

template <class T> constexpr Shape shape_of() {
  if (has<FieldsOf, T>) return Shape::structure;
  if (has<ParserOf, T> || std::is_same_v<T, std::string>) return Shape::value;
  if (has<OptionalOf, T>) return Shape::optional;
  if (has<InsertOf, T>) return has<KeyOf, T> ? Shape::map : Shape::array;
  return Shape::value;
}

/* The room for any member of a C struct. A narrower one lies at its start. */
union Slot {
  std::uint64_t number;
  hyks_array array;

  template <class T> T as() const noexcept {
    T value;
    std::memcpy(&value, this, sizeof value);
    return value;
  }
};

/* What the slot of a single `T` holds. An enum's is the position of its word. */
template <class T> auto stored_for() {
  constexpr int type = type_of<T>();
  if constexpr (std::is_arithmetic_v<T>) return T();
  else if constexpr (type == HYKS_STRING || type == HYKS_PATH) return "";
  else if constexpr (type == HYKS_CUSTOM) return static_cast<void *>(nullptr);
  else if constexpr (type == HYKS_DURATION) return std::int64_t();
  else return std::uint64_t();
}
template <class T> using Stored = decltype(stored_for<T>());

/* Runs `body`. If that throws, this calls `failed` with one of `HYKS_ERROR_*` and the exception's text. */
template <class Body, class Failed>
void attempt(Body body, [[maybe_unused]] Failed failed) noexcept {
#ifdef __cpp_exceptions
  try {
    body();
  } catch (const std::bad_alloc &) {
    failed(HYKS_ERROR_MEMORY, "out of memory");
  } catch (const std::exception &exception) {
    failed(HYKS_ERROR_ARGUMENT, exception.what());
  } catch (...) {
    failed(HYKS_ERROR_ARGUMENT, "the program threw an exception");
  }
#else
  body();
#endif
}

/* The context of `hyks_config_bind`. A snapshot may outlive it, so no `release` function looks at it. */
class Binding {
public:
  Binding() = default;
  Binding(const Binding &) = delete;
  Binding &operator=(const Binding &) = delete;
  virtual ~Binding() = default;

  virtual int bind(hyks_config *config, char separator) = 0;

  /* A callback can only refuse a value, so it leaves word here if the cause was a lack of memory. */
  void note(int error) noexcept { is_out_of_memory_ |= error == HYKS_ERROR_MEMORY; }
  bool take_out_of_memory() noexcept { return std::exchange(is_out_of_memory_, false); }

private:
  bool is_out_of_memory_ = false;
};

/* ---- From slots to the program's struct. Each `fill` returns false if it has reported an error. */

template <class T> bool fill(const Member &member, const Slot *slots, Node node, T &value);

inline Node node_of(const Member &member, Node outer) noexcept {
  return member.name.empty() ? outer : outer.find(member.name);
}

/* By its name, since the items that were cut from a single value are not listed as children. */
inline Node element_of(Node array, std::size_t position) noexcept {
  char name[24] = "#";
  return array.find(
      {name, std::size_t(std::to_chars(name + 1, std::end(name), position).ptr - name)});
}

/* Whether the library has found a setting for `member`, which a slot of zeros does not tell. */
inline bool is_set(const Member &member, const Slot &slot, Node node) noexcept {
  switch (member.type) {
  case HYKS_STRING:
  case HYKS_PATH:
  case HYKS_CUSTOM:
    return slot.as<const void *>() != nullptr;
  case HYKS_STRUCT:
  case HYKS_ARRAY:
  case HYKS_MAP:
    return node.origin() || !node.children().empty();
  default:
    // The field has accepted whatever text there is, and a name with no value can only be true.
    bool flag = false;
    return *hyks_get_string(node.handle(), nullptr, "") || node.read(flag) == 1;
  }
}

/* Whether no layer has set `member`. Sections may give an array items while it has its fallback as a value. */
inline bool has_its_fallback(const Member &member, Node node) noexcept {
  if (!member.fallback || !node.children().empty()) return false;
  const std::optional<Origin> origin = node.origin();
  return origin && origin->line == 0 && origin->source == "default" &&
         origin->value == member.fallback->c_str();
}

template <class Rep, class Period>
bool fill_duration(std::int64_t nanoseconds, Node node, std::chrono::duration<Rep, Period> &value) {
  if (detail::convert(nanoseconds, value)) return true;
  std::chrono::duration<std::int64_t, Period> wide;
  if (std::ratio_less_equal_v<Period, std::nano> || detail::convert(nanoseconds, wide))
    node.error("is out of range");
  else node.error(("is not a multiple of " + detail::text_of(decltype(wide)(1))).c_str());
  return false;
}

template <class T> bool fill_value(const Slot &slot, [[maybe_unused]] Node node, T &value) {
  constexpr int type = type_of<T>();
  const auto stored = slot.as<Stored<T>>();
  if constexpr (type == HYKS_DURATION) return detail::fill_duration(stored, node, value);
  else if constexpr (type == HYKS_CUSTOM) value = std::move(*static_cast<T *>(stored));
  else if constexpr (type == HYKS_ENUM) value = hyks_words(value)[std::size_t(stored)].second;
  else if constexpr (type == HYKS_MODE) value = static_cast<T>(stored);
  else if constexpr (type == HYKS_SIZE) value.bytes = stored;
  else value = stored;
  return true;
}

inline bool fill_struct(const Member &member, const Slot *slots, Node node, void *object) {
  bool is_good = true;
  for (const Member &inner : member.members)
    is_good &= inner.fill(inner, slots + inner.slot, node_of(inner, node),
                          static_cast<char *>(object) + inner.offset);
  return is_good;
}

template <class T> bool fill_array(const Member &member, const Slot *slots, Node node, T &array) {
  const auto *item_slots = static_cast<const Slot *>(slots->array.items);
  bool is_good = true;
  array.clear();
  for (std::size_t at = 0; at < slots->array.count; at++, item_slots += member.item_slots) {
    ItemOf<T> item{};
    is_good &= detail::fill(member.members.front(), item_slots, element_of(node, at), item);
    array.insert(array.end(), std::move(item));
  }
  return is_good;
}

template <class T> bool fill_map(const Member &member, const Slot *slots, Node node, T &map) {
  bool is_good = true;
  if (member.entries.empty()) map.clear();
  for (auto &[key, item] : map)
    for (const Member &entry : member.entries)
      if (entry.name == key)
        is_good &= detail::fill(entry, slots + entry.slot, node.find(key), item);

  const auto *item_slots = static_cast<const Slot *>(slots->array.items);
  for (std::size_t at = 0; at < slots->array.count; at++, item_slots += member.item_slots) {
    const char *key = item_slots->as<const char *>();
    MappedOf<T> item{};
    is_good &= detail::fill(member.members.front(), item_slots + 1, node.find(key), item);
    map.insert(map.end(), ItemOf<T>(key, std::move(item)));
  }
  return is_good;
}

template <class T> bool fill(const Member &member, const Slot *slots, Node node, T &value) {
  // No text is as exact as the initial value itself.
  if (has_its_fallback(member, node)) return true;
  constexpr Shape shape = shape_of<T>();
  if constexpr (shape == Shape::optional) {
    if (!value && !is_set(member, *slots, node)) return true;
    return detail::fill(member, slots, node, value ? *value : value.emplace());
  } else if constexpr (shape == Shape::structure) {
    return fill_struct(member, slots, node, std::addressof(value));
  } else if constexpr (shape == Shape::array) {
    return detail::fill_array(member, slots, node, value);
  } else if constexpr (shape == Shape::map) {
    return detail::fill_map(member, slots, node, value);
  } else {
    return detail::fill_value(*slots, node, value);
  }
}

/* ---- From a type and its initial value to a `Member`. */

inline std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const char byte : text) {
    char escape[8] = {'\\', byte};
    const unsigned code = static_cast<unsigned char>(byte);
    if (code < ' ') std::snprintf(escape, sizeof escape, "\\u%04x", code);
    if (code < ' ' || byte == '"' || byte == '\\') json += escape;
    else json += byte;
  }
  return json += '"';
}

/* The initial value as JSON, in which the library takes the fallback of an array. */
inline std::string json_of(const Member &member) {
  switch (member.type) {
  case HYKS_STRUCT:
  case HYKS_MAP: {
    std::string json;
    for (const Member &inner : member.type == HYKS_MAP ? member.entries : member.members)
      if (!inner.is_empty_optional)
        json += (json.empty() ? "" : ", ") + json_string(inner.name) + ": " + json_of(inner);
    return "{" + json + "}";
  }
  case HYKS_ARRAY:
    return member.fallback.value_or("[]");
  case HYKS_BOOL:
  case HYKS_INT:
  case HYKS_UINT:
    return member.fallback.value_or("null");
  default:
    return member.fallback ? json_string(*member.fallback) : "null";
  }
}

template <class T> const char *parse(const char *text, void *slot, void *binding) noexcept {
  const char *expected = nullptr;
  detail::attempt(
      [&] {
        auto value = std::make_unique<T>();
        expected = hyks_parse(std::string_view(text), *value);
        if (!expected) *static_cast<void **>(slot) = value.release();
      },
      [&](int error, const char *) {
        static_cast<Binding *>(binding)->note(error);
        // The exception's own text may quote a secret.
        expected = "valid";
      });
  return expected;
}

template <class T> void describe_value(Member &member, const T &initial) {
  constexpr int type = type_of<T>();
  static_assert(type != 0,
                "hyks cannot bind this type: give it hyks_fields, hyks_words or hyks_parse");
  member.type = type;
  member.size = sizeof(Stored<T>);
  member.fallback = detail::text_of(initial);
  if constexpr (type == HYKS_ENUM) {
    for (const auto &word : hyks_words(initial)) member.words.push_back(word.first);
  } else if constexpr (type == HYKS_CUSTOM) {
    member.parse = detail::parse<T>;
    member.release = [](void *slot, void *) noexcept {
      delete static_cast<T *>(*static_cast<void **>(slot));
    };
  }
}

/* Describes a `T` that starts as `T{}`, but has no default: an item, or the value of an empty optional. */
template <class T> void describe_new(Member &member, const Fields *outer) {
  T initial{};
  detail::describe(member, initial, outer);
  member.fallback.reset();
}

template <class T> void describe(Member &member, T &initial, [[maybe_unused]] const Fields *outer) {
  constexpr Shape shape = shape_of<T>();
  if constexpr (shape == Shape::optional) {
    if (initial) detail::describe(member, *initial, outer);
    else detail::describe_new<ItemOf<T>>(member, outer);
    member.is_empty_optional = !initial;
  } else if constexpr (shape == Shape::structure) {
    member.type = HYKS_STRUCT;
    Fields fields(member, initial, outer);
    member.contains_itself = fields.is_within_itself();
    if (!member.contains_itself) hyks_fields(fields, initial);
  } else if constexpr (shape == Shape::array) {
    member.type = HYKS_ARRAY;
    detail::describe_new<ItemOf<T>>(member.members.emplace_back(), outer);
    std::string json;
    for (auto &&element : initial) {
      Member item;
      // The items of a set are const, and those of a vector<bool> are proxies. Both are copied.
      using Item = ItemOf<T>;
      std::conditional_t<std::is_same_v<decltype(element), Item &>, Item &, Item> value = element;
      detail::describe(item, value, outer);
      json += (json.empty() ? "" : ", ") + json_of(item);
    }
    if (!json.empty()) member.fallback = "[" + json + "]";
  } else if constexpr (shape == Shape::map) {
    static_assert(std::is_same_v<KeyOf<T>, std::string>,
                  "hyks binds maps whose keys are std::string");
    member.type = HYKS_MAP;
    detail::describe_new<MappedOf<T>>(member.members.emplace_back(), outer);
    for (auto &[key, item] : initial) {
      detail::describe(member.entries.emplace_back(), item, outer);
      member.entries.back().name = key;
    }
  } else {
    detail::describe_value(member, initial);
  }
  member.fill = [](const Member &self, const Slot *slots, Node node, void *value) {
    return detail::fill(self, slots, node, *static_cast<T *>(value));
  };
}

/* ---- From `Member`s to `hyks_field`s. */

/* Owns what the fields point to, until `hyks_config_bind` has copied that. */
class Table {
public:
  explicit Table(char separator) noexcept : separator_(separator) {}

  /* Adds `member` to `fields` as `name`, from the slot `position` on. Returns how many slots it takes. */
  std::size_t add(std::vector<hyks_field> &fields, Member &member, const char *name,
                  std::size_t position) {
    const bool is_container = member.type == HYKS_ARRAY || member.type == HYKS_MAP;
    if (member.is_required) {
      member.fallback.reset();
      member.entries.clear();
    }
    Details &details = details_of(member);
    hyks_field field = {name,
                        member.fallback ? member.fallback->c_str() : nullptr,
                        member.fill ? position * sizeof(Slot) : SIZE_MAX,
                        member.size,
                        member.type,
                        member.flags | HYKS_DETAILS,
                        &details.c};
    if (!member.is_required && !member.fallback && (member.is_empty_optional || is_container))
      field.flags |= HYKS_OPTIONAL;

    std::size_t slots = 1;
    if (member.type == HYKS_STRUCT) {
      slots = add_members(details, member);
      field.size = slots * sizeof(Slot);
    } else if (is_container) {
      add_item(details, member);
      field.size = sizeof(hyks_array);
    }
    details.c.members = details.members.data();
    details.c.member_count = details.members.size();

    // A map has no fallback. Each entry that it starts with is a field, and it gets the other children.
    for (Member &entry : member.entries) {
      entry.flags = member.flags & (HYKS_SECRET | HYKS_FIXED);
      entry.min = member.min;
      entry.max = member.max;
      entry.slot = slots;
      const std::string &whole =
          names_.emplace_back(*name ? name + (separator_ + entry.name) : entry.name);
      slots += add(fields, entry, whole.c_str(), position + slots);
    }
    fields.push_back(field);
    return slots;
  }

private:
  struct Details {
    hyks_details c{};
    std::vector<hyks_field> members;
    std::vector<const char *> words;
  };

  Details &details_of(const Member &member) {
    const auto text = [](const std::string &it) { return it.empty() ? nullptr : it.c_str(); };
    Details &details = details_.emplace_back();
    for (const std::string &word : member.words) details.words.push_back(word.c_str());
    details.words.push_back(nullptr);
    details.c.size = sizeof(hyks_details);
    details.c.help = text(member.help);
    details.c.min = text(member.min);
    details.c.max = text(member.max);
    details.c.words = details.words.data();
    details.c.was = text(member.was);
    details.c.letter = member.letter;
    details.c.parse = member.parse;
    details.c.release = member.release;
    return details;
  }

  std::size_t add_members(Details &details, Member &member) {
    if (member.contains_itself) {
      // So does its table, which the library refuses.
      details.members.push_back(
          {"", nullptr, 0, sizeof(Slot), HYKS_STRUCT, HYKS_DETAILS, &details.c});
      return 1;
    }
    std::size_t slots = 0;
    for (Member &inner : member.members) {
      inner.slot = slots;
      slots += add(details.members, inner, inner.name.c_str(), slots);
    }
    return slots;
  }

  /* Whatever its type, an item is a struct whose member "" reads its node. A map's has its key before that. */
  void add_item(Details &details, Member &member) {
    Member &item = member.members.front();
    item.min = member.min;
    item.max = member.max;
    if (member.type == HYKS_MAP)
      details.members.push_back({"", nullptr, 0, sizeof(char *), HYKS_NAME, 0, nullptr});
    const std::size_t first = details.members.size();
    member.item_slots = first + add(details.members, item, "", first);
    details.c.item_type = HYKS_STRUCT;
    details.c.item_size = member.item_slots * sizeof(Slot);
  }

  char separator_;
  std::list<Details> details_;
  std::list<std::string> names_;
};

/* ---- All three, for one `T` and its check. */

struct NoCheck {
  template <class T> void operator()(T &, Node) const noexcept {}
};

template <class T, class Check> class BindingOf final : public Binding {
  static_assert(shape_of<T>() == Shape::structure || shape_of<T>() == Shape::map,
                "hyks binds a map, or a struct that has a function hyks_fields");
  static_assert(alignof(T) <= alignof(std::max_align_t), "hyks cannot bind an over-aligned struct");

public:
  explicit BindingOf(Check check) : check_(std::move(check)) {}

  int bind(hyks_config *config, char separator) override {
    detail::describe_new<T>(root_, nullptr);
    Table table(separator);
    std::vector<hyks_field> fields;
    const std::size_t slots = first_slot + table.add(fields, root_, "", first_slot);
    const int status = hyks_config_bind(config, fields.data(), fields.size(), slots * sizeof(Slot),
                                        finish, static_cast<Binding *>(this));
    if (status < 0) return status;
    return hyks_config_on_release(
        config, [](void *object, void *) noexcept { static_cast<T *>(object)->~T(); });
  }

private:
  static constexpr std::size_t first_slot = (sizeof(T) + sizeof(Slot) - 1) / sizeof(Slot);

  /* Once there is a `T`, this reports errors and returns NULL, so that the library has it destroyed. */
  static const char *finish(void *room, const hyks_node *root, void *context) noexcept {
    auto &self = static_cast<BindingOf &>(*static_cast<Binding *>(context));
    T *object = nullptr;
    detail::attempt(
        [&] {
          object = ::new (room) T{};
          if (detail::fill(self.root_, static_cast<const Slot *>(room) + first_slot, Node(root),
                           *object))
            self.check(*object, Node(root));
        },
        [&](int error, const char *text) {
          self.note(error);
          Node(root).error(text);
        });
    return object ? nullptr : "the struct's constructor has failed";
  }

  void check(T &object, Node root) {
    if constexpr (std::is_void_v<std::invoke_result_t<Check &, T &, Node>>) check_(object, root);
    else if (const char *message = check_(object, root)) root.error(message);
  }

  Member root_;
  Check check_;
};

}  // namespace hyks::detail

#endif /* HYKS_BINDING_HPP */
