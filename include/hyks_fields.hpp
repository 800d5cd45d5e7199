/*
 * hyks_fields.hpp: the part of hyks.hpp by which a program describes its structs. Include hyks.hpp.
 *
 * A program describes each of its types with a function in that type's namespace, or a friend:
 *
 *     void hyks_fields(hyks::Fields &field, Backend &it);           a struct
 *     hyks::Words<Level> hyks_words(Level);                         an enum
 *     const char *hyks_parse(std::string_view text, Colour &it);    any other type: NULL, or what it
 *     std::string hyks_format(const Colour &it);                    expected, such as "a colour"
 *
 * A member has one of these types, or else one that hyks knows:
 *
 *     bool, an integer, float, double    as `HYKS_BOOL`, `HYKS_INT`, `HYKS_UINT` or `HYKS_DOUBLE`
 *     std::string                        as `HYKS_STRING`
 *     std::filesystem::path, perms       as `HYKS_PATH` and `HYKS_MODE`
 *     a std::chrono::duration            as `HYKS_DURATION`, if it holds the value exactly
 *     hyks::Size                         as `HYKS_SIZE`
 *     std::optional                      empty if the setting is absent
 *     std::vector, deque, list, set      as `HYKS_ARRAY`
 *     std::map, unordered_map            as `HYKS_MAP`, with std::string keys. A vector of such pairs
 *                                        keeps the order of the files
 *
 * A member that no layer sets keeps its initial value, which the help and the sample show. A layer
 * replaces all of an initial vector, and merges with an initial map entry by entry.
 */
#ifndef HYKS_FIELDS_HPP
#define HYKS_FIELDS_HPP

#include "hyks_config.h"
#include "hyks_node.hpp"

#include <charconv>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace hyks {

class Fields;

/**
 * What `hyks_words` returns: `{{"info", Level::info}, {"debug", Level::debug}}`. A value may have several
 * words, and the help shows a default by its first.
 */
template <class Enum> using Words = std::vector<std::pair<std::string, Enum>>;

namespace detail {

/* Whether `Use<T>` compiles. */
template <template <class> class Use, class T, class = void> inline constexpr bool has = false;
template <template <class> class Use, class T>
inline constexpr bool has<Use, T, std::void_t<Use<T>>> = true;

template <class T> using WordsOf = decltype(hyks_words(std::declval<T>()));
template <class T> using ParserOf = decltype(hyks_parse(std::string_view(), std::declval<T &>()));

/* The C type for a `T` of one value, or 0. */
template <class T> constexpr int type_of() {
  if constexpr (has<ParserOf, T>) return HYKS_CUSTOM;
  else if constexpr (std::is_same_v<T, std::string>) return HYKS_STRING;
  else if constexpr (std::is_same_v<T, std::filesystem::path>) return HYKS_PATH;
  else if constexpr (std::is_same_v<T, std::filesystem::perms>) return HYKS_MODE;
  else if constexpr (std::is_same_v<T, Size>) return HYKS_SIZE;
  else if constexpr (std::is_same_v<T, bool>) return HYKS_BOOL;
  else if constexpr (is_duration<T>) return HYKS_DURATION;
  else if constexpr (std::is_same_v<T, float> || std::is_same_v<T, double>) return HYKS_DOUBLE;
  else if constexpr (std::is_integral_v<T>) return std::is_signed_v<T> ? HYKS_INT : HYKS_UINT;
  else if constexpr (std::is_enum_v<T> && has<WordsOf, T>) return HYKS_ENUM;
  else return 0;
}

struct Unit {
  const char *name;
  int factor; /* How many of it make the next. */
};

/* `count` of the first of `units`, in the largest one that leaves a whole number. */
template <class Count> std::string in_units(Count count, std::initializer_list<Unit> units) {
  const Unit *unit = units.begin();
  for (; unit + 1 != units.end() && count % Count(unit->factor) == 0; ++unit)
    count /= Count(unit->factor);
  return count == 0 ? "0" : std::to_string(count) + unit->name;
}

/* The nearest that the library has. Whatever is longer than 292 years is "infinity". */
template <class Rep, class Period>
std::int64_t nanoseconds_of(std::chrono::duration<Rep, Period> value) {
  constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
  const long double count = std::chrono::duration<long double, std::nano>(value).count();
  if (!(count < static_cast<long double>(most))) return most;
  if (count <= static_cast<long double>(-most)) return -most;
  if constexpr (std::is_floating_point_v<Rep>)
    return static_cast<std::int64_t>(count + (count < 0 ? -0.5L : 0.5L));
  else return std::chrono::duration_cast<std::chrono::nanoseconds>(value).count();
}

/* `value` as a file would have it, for a fallback or a range. */
template <class T> std::string text_of(const T &value) {
  constexpr int type = type_of<T>();
  if constexpr (type == HYKS_CUSTOM) {
    return hyks_format(value);
  } else if constexpr (type == HYKS_STRING || type == HYKS_PATH) {
    return value;
  } else if constexpr (type == HYKS_BOOL) {
    return value ? "true" : "false";
  } else if constexpr (type == HYKS_SIZE) {
    return in_units(value.bytes, {{"", 1024}, {"K", 1024}, {"M", 1024}, {"G", 1024}, {"T", 0}});
  } else if constexpr (type == HYKS_DURATION) {
    const std::int64_t count = detail::nanoseconds_of(value);
    if (count == std::numeric_limits<std::int64_t>::max()) return "infinity";
    return in_units(
        count,
        {{"ns", 1000}, {"us", 1000}, {"ms", 1000}, {"s", 60}, {"min", 60}, {"h", 24}, {"d", 0}});
  } else if constexpr (type == HYKS_ENUM) {
    for (const auto &[word, meaning] : hyks_words(value))
      if (meaning == value) return word;
    return "";
  } else {
    char text[32];
    if constexpr (type == HYKS_MODE)
      return {text, std::to_chars(text, std::end(text), unsigned(value), 8).ptr};
    else return {text, std::to_chars(text, std::end(text), +value).ptr};
  }
}

struct Member;

/* hyks_binding.hpp defines these two. */
union Slot;
template <class T> void describe(Member &member, T &initial, const Fields *outer);

/* One member of a struct, with its type erased. */
struct Member {
  /* What the program says, through `Field`. */
  std::string name, help, was, min, max;
  char letter = 0;
  unsigned flags = 0;
  bool is_required = false;

  /* What `describe` makes of its type and its initial value. */
  int type = 0;
  std::size_t size = 0; /* Of a single value in C. */
  bool is_empty_optional = false;
  bool contains_itself = false;
  std::optional<std::string> fallback;
  std::vector<std::string> words;
  const char *(*parse)(const char *text, void *slot, void *binding) = nullptr;
  void (*release)(void *slot, void *binding) = nullptr;
  std::list<Member> members; /* Those of a struct, or the one item of an array or map. */
  std::list<Member> entries; /* Those that a map starts with. */

  /* Its place in the program's struct, and the function that fills it in. */
  std::size_t offset = 0;
  bool (*fill)(const Member &member, const Slot *slots, Node node, void *value) = nullptr;

  /* Where `Table` has put it among the slots of what holds it, and how many each of its items takes. */
  std::size_t slot = 0, item_slots = 0;
};

}  // namespace detail

/**
 * More about one member, as `hyks_details` and the flags of a `hyks_field` say it in C.
 */
class Field {
public:
  /** The setting has no default, whatever the member's initial value, so a load without it fails. */
  Field required() {
    member_.is_required = true;
    return *this;
  }

  /** What the setting is for. */
  Field help(std::string_view text) {
    member_.help = text;
    return *this;
  }

  /** The short option, for `Config::add_args`. */
  Field letter(char option) {
    member_.letter = option;
    return *this;
  }

  /** A name that the setting has had before. It still sets the member, with a warning. */
  Field was(std::string_view name) {
    member_.was = name;
    return *this;
  }

  /** The range of a number, size, duration or mode, or of each item: `1`, `5s`, or text such as "64K". */
  template <class T> Field min(const T &lowest) {
    member_.min = bound(lowest);
    return *this;
  }
  template <class T> Field max(const T &highest) {
    member_.max = bound(highest);
    return *this;
  }

  /** As `HYKS_SECRET`, `HYKS_FIXED` and `HYKS_FROM_FILE`. */
  Field secret() {
    member_.flags |= HYKS_SECRET;
    return *this;
  }
  Field fixed() {
    member_.flags |= HYKS_FIXED;
    return *this;
  }
  Field from_file() {
    member_.flags |= HYKS_FROM_FILE;
    return *this;
  }

private:
  friend class Fields;
  explicit Field(detail::Member &member) noexcept : member_(member) {}

  template <class T> static std::string bound(const T &value) {
    if constexpr (std::is_convertible_v<const T &, std::string_view>) return std::string(value);
    else return detail::text_of(value);
  }

  detail::Member &member_;
};

/**
 * What a `hyks_fields` function calls once for each member. That function runs only within
 * `Config::bind`, on a struct that has its initial values.
 */
class Fields {
public:
  Fields(const Fields &) = delete;
  Fields &operator=(const Fields &) = delete;

  /**
   * Has the setting `name` fill in `value`, which is a member of the struct, or of one within it. The
   * name continues that of the struct. With "", the member reads the struct's own node.
   */
  template <class T> Field operator()(T &value, std::string_view name) {
    static_assert(!std::is_const_v<T>, "hyks cannot fill in a const member");
    detail::Member &member = owner_.members.emplace_back();
    member.name = name;
    member.offset = address_of(value) - address_;
    // What lies outside the struct gets no `fill`, and `Table` has the library refuse it.
    if (member.offset < size_) detail::describe(member, value, this);
    return Field(member);
  }

private:
  template <class T> friend void detail::describe(detail::Member &, T &, const Fields *);

  template <class T>
  Fields(detail::Member &owner, T &object, const Fields *outer) noexcept
      : owner_(owner), address_(address_of(object)), size_(sizeof(T)), type_(&tag<T>),
        outer_(outer) {}

  template <class T> static std::uintptr_t address_of(T &value) noexcept {
    return reinterpret_cast<std::uintptr_t>(std::addressof(value));
  }

  bool is_within_itself() const noexcept {
    const Fields *outer = outer_;
    while (outer && outer->type_ != type_) outer = outer->outer_;
    return outer != nullptr;
  }

  /* Its address tells types apart without RTTI. */
  template <class T> static inline char tag;

  detail::Member &owner_;
  std::uintptr_t address_;
  std::size_t size_;
  const char *type_;
  const Fields *outer_;
};

}  // namespace hyks

#endif /* HYKS_FIELDS_HPP */
