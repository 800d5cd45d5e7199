/*
 * hyks_node.hpp: the part of hyks.hpp that reads settings by name. Include hyks.hpp.
 */
#ifndef HYKS_NODE_HPP
#define HYKS_NODE_HPP

#include "hyks_config.h"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <iterator>
#include <limits>
#include <optional>
#include <ratio>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace hyks {

/**
 * The type to ask for a size such as 64K, which is read as `HYKS_SIZE` does.
 */
struct Size {
  std::uint64_t bytes;
};

/**
 * A value and where it comes from.
 */
struct Origin {
  /** A path, a label, a variable's name, "override" or "default". */
  std::string_view source;
  /** From 1; 0 where there are no lines. */
  std::size_t line;
  /** Nothing for a name with no value. */
  std::optional<std::string_view> value;
};

/**
 * What `get` throws for a value that is not of the type that was asked for.
 */
class BadValue : public std::exception {
public:
  explicit BadValue(const hyks_node *node) noexcept {
    char setting[448];
    hyks_node_describe(node, setting, sizeof setting);
    std::snprintf(text_, sizeof text_, "%s does not fit the type that the program reads", setting);
  }

  /** Names the setting with its file and line, and is as safe to log as `Node::describe`. */
  const char *what() const noexcept override { return text_; }

private:
  char text_[512];
};

namespace detail {

#ifdef __cpp_exceptions
template <class T> using Got = std::optional<T>;
#else
/* Nothing may stand for a refused value here, so no default may take its place. */
template <class T> struct Unchecked : std::optional<T> {
  template <class Default> T value_or(Default &&) const {
    static_assert(sizeof(Default) == 0, "without exceptions, value_or would hide a bad value; call read");
  }
};
template <class T>
using Got = std::conditional_t<std::is_convertible_v<T, std::string_view>, std::optional<T>, Unchecked<T>>;
#endif

template <class T> inline constexpr bool is_duration = false;
template <class Rep, class Period>
inline constexpr bool is_duration<std::chrono::duration<Rep, Period>> = true;

/* Each `convert` stores its first argument in its second and returns true, if that can hold it. */

template <class From, class To, std::enable_if_t<std::is_integral_v<To>, int> = 0>
bool convert(From number, To &result) noexcept {
  static_assert(sizeof(To) <= sizeof(From), "hyks reads integers of up to 64 bits");
  const To narrow = static_cast<To>(number);
  if (static_cast<From>(narrow) != number || (narrow > 0) != (number > 0)) return false;
  result = narrow;
  return true;
}

template <class To, std::enable_if_t<std::is_floating_point_v<To>, int> = 0>
bool convert(double number, To &result) noexcept {
  if constexpr (std::is_same_v<To, float>) {
    constexpr double rounds_to_infinity = 0x1.ffffffp127;
    const double size = number < 0 ? -number : number;
    if (size >= rounds_to_infinity && size <= std::numeric_limits<double>::max()) return false;
  }
  result = static_cast<To>(number);
  return true;
}

template <class Rep, class Period>
bool convert(std::int64_t nanoseconds, std::chrono::duration<Rep, Period> &result) noexcept {
  if (nanoseconds == std::numeric_limits<std::int64_t>::max()) {
    // "infinity" is the longest duration that can still be turned into nanoseconds.
    using Exact = std::chrono::duration<long double, Period>;
    auto most = std::chrono::duration<Rep, Period>::max();
    const auto longest = std::chrono::nanoseconds::max();
    result = Exact(longest) < Exact(most) ? std::chrono::duration_cast<decltype(most)>(longest) : most;
  } else if constexpr (std::is_floating_point_v<Rep>) {
    result = std::chrono::nanoseconds(nanoseconds);
  } else {
    using Ticks = std::ratio_divide<std::nano, Period>;
    using Limits = std::numeric_limits<std::int64_t>;
    const std::int64_t whole = nanoseconds / Ticks::den;
    if (nanoseconds % Ticks::den != 0) return false;
    if (whole > Limits::max() / Ticks::num || whole < Limits::min() / Ticks::num) return false;
    Rep count{};
    if (!detail::convert(whole * Ticks::num, count)) return false;
    result = std::chrono::duration<Rep, Period>(count);
  }
  return true;
}

/* Reads `node` with one of the C getters, and converts what that gives. */
template <class Wide, class T>
int read_with(int (*getter)(const hyks_node *, const char *, Wide *), const hyks_node *node,
              T &value) noexcept {
  Wide wide{};
  const int status = getter(node, nullptr, &wide);
  return status == 1 && !detail::convert(wide, value) ? HYKS_ERROR_VALUE : status;
}

}  // namespace detail

class Children;

/**
 * A name in a snapshot, or none. It is one pointer, so pass it by value. Every function works on
 * none, and finds nothing, so a chain of calls needs one check at its end.
 */
class Node {
public:
  /** Makes none. */
  Node() noexcept = default;

  /** Wraps a node from C, such as the member of a `HYKS_NODE` field. NULL is none. */
  explicit Node(const hyks_node *node) noexcept : node_(node) {}

  /** Returns false for none. */
  explicit operator bool() const noexcept { return node_ != nullptr; }

  const hyks_node *handle() const noexcept { return node_; }

  /** Returns the name by which its parent lists it, or "" for none. */
  std::string_view name() const noexcept { return node_ ? hyks_node_name(node_) : ""; }

  /** Returns the node's whole name, or "" for none. */
  std::string_view path() const noexcept { return node_ ? hyks_node_path(node_) : ""; }

  /**
   * Returns the node called `name` below this one, or none. It allocates nothing. No name has a NUL
   * in it, and an empty `name` is the child called "".
   */
  Node find(std::string_view name) const noexcept {
    // To C, a null pointer would mean this node.
    return Node(hyks_node_find(node_, name.empty() ? "" : name.data(), name.size()));
  }

  /** Returns the elements of a list in their order, and then the other children by their bytes. */
  Children children() const noexcept;

  /**
   * Returns the value of `name` below this node, or nothing if it is absent. A value that is no `T`, a
   * list and a table throw `BadValue`. Without exceptions they give nothing, so there `value_or`
   * compiles only for strings; `read` tells the two cases apart. `T` is one of:
   *
   *     bool                          as `HYKS_BOOL`
   *     an integer type               as `HYKS_INT` or `HYKS_UINT`, within the range of `T`
   *     float, double, long double    as `HYKS_DOUBLE`, within the range of `T`
   *     std::string_view              all of the value, with any NUL in it. A name with no value
   *     std::string                   counts as absent, as for `hyks_get_string`
   *     a std::chrono::duration       as `HYKS_DURATION`, if `T` holds it: 1500ms is no
   *                                   std::chrono::seconds, as 1.5 is no int
   *     hyks::Size                    as `HYKS_SIZE`
   */
  template <class T> [[nodiscard]] detail::Got<T> get(std::string_view name) const {
    return find(name).get<T>();
  }

  /** Returns this node's own value, likewise. */
  template <class T> [[nodiscard]] detail::Got<T> get() const {
    T value{};
    detail::Got<T> got{};
    const int status = read(value);
#ifdef __cpp_exceptions
    if (status < 0) throw BadValue(node_);
#endif
    if (status == 1) got.emplace(std::move(value));
    return got;
  }

  /**
   * Reads `name` as `get` does, sets `value` and returns 1. Otherwise it leaves `value` alone, so that
   * may hold the default, and returns 0 if the setting is absent, or `HYKS_ERROR_VALUE`.
   */
  template <class T> [[nodiscard]] int read(std::string_view name, T &value) const {
    return find(name).read(value);
  }

  /** Reads this node's own value, likewise. */
  template <class T> [[nodiscard]] int read(T &value) const {
    if constexpr (std::is_same_v<T, std::string_view> || std::is_same_v<T, std::string>) {
      const std::optional<Origin> found = origin();
      if (found && !found->value) return 0;
      // What is no string is no number either: it is absent, or a list or a table.
      if (!hyks_get_string(node_, nullptr, nullptr)) return hyks_get_int(node_, nullptr, nullptr);
      value = *found->value;
      return 1;
    } else if constexpr (std::is_same_v<T, bool>) {
      return hyks_get_bool(node_, nullptr, &value);
    } else if constexpr (std::is_same_v<T, Size>) {
      return hyks_get_size(node_, nullptr, &value.bytes);
    } else if constexpr (detail::is_duration<T>) {
      return detail::read_with(hyks_get_duration, node_, value);
    } else if constexpr (std::is_floating_point_v<T>) {
      return detail::read_with(hyks_get_double, node_, value);
    } else if constexpr (std::is_signed_v<T>) {
      return detail::read_with(hyks_get_int, node_, value);
    } else {
      static_assert(std::is_unsigned_v<T>, "hyks cannot read this type; see Node::get");
      return detail::read_with(hyks_get_uint, node_, value);
    }
  }

  /**
   * Returns where the node's value comes from (`depth` 0), or one of the values that it hides
   * (1, 2, ...), or nothing past the last. A node that is a mere prefix has no origin.
   */
  std::optional<Origin> origin(std::size_t depth = 0) const noexcept {
    hyks_origin found;
    if (hyks_node_origin(node_, depth, &found) != 1) return std::nullopt;
    if (!found.value) return Origin{found.source, found.line, std::nullopt};
    return Origin{found.source, found.line, std::string_view(found.value, found.value_length)};
  }

  /** Returns a line that is safe to log, such as `server.port = 9000 (local.conf:1)`. */
  std::string describe() const {
    std::string line(hyks_node_describe(node_, nullptr, 0), '\0');
    hyks_node_describe(node_, line.data(), line.size() + 1);
    return line;
  }

  /**
   * Within the check that `Config::bind` got, these fail the load or add a warning to it, with the
   * node's place and name. They return as `hyks_node_report` does.
   */
  int error(const char *text) const noexcept { return hyks_node_report(node_, true, text); }
  int warn(const char *text) const noexcept { return hyks_node_report(node_, false, text); }

private:
  const hyks_node *node_ = nullptr;
};

/**
 * The children of a node, for a range `for`. It and its iterators are good for as long as the node.
 */
class Children {
public:
  class iterator {
  public:
    // Before C++20, a forward iterator has to give a reference.
    using iterator_category = std::input_iterator_tag;
    using iterator_concept = std::forward_iterator_tag;
    using value_type = Node;
    using difference_type = std::ptrdiff_t;
    using pointer = const Node *;
    using reference = Node;

    iterator() noexcept = default;

    Node operator*() const noexcept { return child_; }
    const Node *operator->() const noexcept { return &child_; }
    iterator &operator++() noexcept { return *this = iterator(parent_, position_ + 1); }
    iterator operator++(int) noexcept { return std::exchange(*this, {parent_, position_ + 1}); }

    friend bool operator==(const iterator &a, const iterator &b) noexcept {
      return a.child_.handle() == b.child_.handle();
    }
    friend bool operator!=(const iterator &a, const iterator &b) noexcept { return !(a == b); }

  private:
    friend class Children;
    iterator(const hyks_node *parent, std::size_t position) noexcept
        : parent_(parent), position_(position), child_(hyks_node_child(parent, position)) {}

    const hyks_node *parent_ = nullptr;
    std::size_t position_ = 0;
    Node child_;
  };

  iterator begin() const noexcept { return iterator(parent_, 0); }
  iterator end() const noexcept { return iterator(); }
  std::size_t size() const noexcept { return hyks_node_count(parent_); }
  bool empty() const noexcept { return size() == 0; }

  /** Returns the child at `position`, in constant time, or none past the last. */
  Node operator[](std::size_t position) const noexcept {
    return Node(hyks_node_child(parent_, position));
  }

private:
  friend class Node;
  explicit Children(const hyks_node *parent) noexcept : parent_(parent) {}

  const hyks_node *parent_;
};

inline Children Node::children() const noexcept { return Children(node_); }

}  // namespace hyks

#endif /* HYKS_NODE_HPP */
