/*
 * hyks.hpp: hyks_config.h for C++17. That header has the rules for names, layers, values and threads.
 *
 *     hyks::Config config;
 *     config.add_file("/etc/app.ini", HYKS_OPTIONAL);
 *     config.add_env("APP_");
 *     int status = config.load();
 *     if (!config.message().empty()) log(config.message());   // warnings too
 *     if (status < 0) exit(1);
 *
 *     hyks::Snapshot snapshot;                            // one for each thread
 *     while (next_request()) {
 *         config.refresh(snapshot);
 *         auto port = snapshot.get<uint16_t>("server.port").value_or(8080);
 *         for (hyks::Node host : snapshot.find("hosts").children()) greet(host);
 *     }
 *
 * A Config and a Snapshot own their handles. A Node, and every view and pointer that comes from one,
 * is borrowed: it is good while some Snapshot holds what it came from. So a temporary Snapshot lends
 * nothing, and the attempt does not compile.
 *
 * A view that is passed in needs no NUL and is not kept. A NUL follows every view that is returned.
 * Errors are the negative `HYKS_ERROR_*`. Nothing here needs exceptions or RTTI, and nothing throws,
 * except that reading into a std::string allocates as any std::string does. An exception that leaves
 * a callback calls std::terminate.
 *
 * `handle()` gives the C object, for whatever is not wrapped. docs/cpp.md is the guide. The namespace
 * `hyks::detail` is not for the caller.
 */
#ifndef HYKS_HPP
#define HYKS_HPP

#if __cplusplus < 201703L
#error "hyks.hpp needs C++17. Older C++ can use hyks_config.h."
#endif

#include "hyks_config.h"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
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

namespace detail {

template <class T> inline constexpr bool is_duration = false;
template <class Rep, class Period>
inline constexpr bool is_duration<std::chrono::duration<Rep, Period>> = true;

template <class T> using if_view = std::enable_if_t<std::is_same_v<T, std::string_view>, int>;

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

/* Copies of views, as a list of C strings that ends in NULL. */
class CStrings {
public:
  template <class Views = std::initializer_list<std::string_view>>
  explicit CStrings(const Views &views) noexcept {
    const std::size_t count = std::size(views);
    std::size_t size = (count + 1) * sizeof(char *);
    for (std::string_view view : views) {
      if (view.find('\0') != view.npos) error_ = HYKS_ERROR_ARGUMENT;
      if (view.size() >= SIZE_MAX - size) error_ = HYKS_ERROR_MEMORY;
      if (error_) return;
      size += view.size() + 1;
    }
    list_ = static_cast<char **>(std::malloc(size));
    if (!list_) {
      error_ = HYKS_ERROR_MEMORY;
      return;
    }
    char **entry = list_;
    char *text = reinterpret_cast<char *>(list_ + count + 1);
    for (std::string_view view : views) {
      *entry++ = text;
      text += view.copy(text, view.size());
      *text++ = '\0';
    }
    *entry = nullptr;
  }
  CStrings(const CStrings &) = delete;
  CStrings &operator=(const CStrings &) = delete;
  ~CStrings() { std::free(list_); }

  int error() const noexcept { return error_; }
  const char *const *list() const noexcept { return list_; }
  const char *operator[](std::size_t position) const noexcept { return list_[position]; }

private:
  char **list_ = nullptr;
  int error_ = 0;
};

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
   * Returns the value of `name` below this node, or nothing if it is absent or no `T`. `read` tells
   * the two apart. `T` is one of:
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
  template <class T> [[nodiscard]] std::optional<T> get(std::string_view name) const {
    return find(name).get<T>();
  }

  /** Returns this node's own value, likewise. */
  template <class T> [[nodiscard]] std::optional<T> get() const {
    T value{};
    return read(value) == 1 ? std::optional<T>(std::move(value)) : std::nullopt;
  }

  /**
   * Reads `name` as `get` does, sets `value` and returns 1. Otherwise it leaves `value` alone, so that
   * may hold the default, and returns 0 if the setting is absent, or `HYKS_ERROR_VALUE`.
   */
  template <class T> int read(std::string_view name, T &value) const {
    return find(name).read(value);
  }

  /** Reads this node's own value, likewise. */
  template <class T> int read(T &value) const {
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

/**
 * A hold on what a load gave, which may outlive its Config. A copy is one more hold, and copies no
 * settings. Any number of threads may read or copy one Snapshot, while none assigns or refreshes it.
 */
class Snapshot {
public:
  /** Makes an empty one, in which nothing is found. A move leaves one too. */
  Snapshot() noexcept = default;
  Snapshot(const Snapshot &other) noexcept : snapshot_(hyks_snapshot_retain(other.snapshot_)) {}
  Snapshot(Snapshot &&other) noexcept : snapshot_(std::exchange(other.snapshot_, nullptr)) {}
  Snapshot &operator=(Snapshot other) noexcept {
    std::swap(snapshot_, other.snapshot_);
    return *this;
  }
  ~Snapshot() { hyks_snapshot_release(snapshot_); }

  /** Returns false if it is empty. */
  explicit operator bool() const noexcept { return snapshot_ != nullptr; }

  /** Returns the C object, borrowed, or NULL if it is empty. */
  const hyks_snapshot *handle() const & noexcept { return snapshot_; }

  /** Returns the node above all names. */
  Node root() const & noexcept { return Node(hyks_snapshot_root(snapshot_)); }

  /** These three are those of `root()`. */
  Node find(std::string_view name) const & noexcept { return root().find(name); }
  template <class T> [[nodiscard]] std::optional<T> get(std::string_view name) const & {
    return root().get<T>(name);
  }
  template <class T> int read(std::string_view name, T &value) const & {
    return root().read(name, value);
  }

  /** Returns the struct, or NULL if there is none. `T` must be the type that `Config::bind` got. */
  template <class T> const T *settings() const & noexcept {
    return static_cast<const T *>(hyks_snapshot_struct(snapshot_));
  }

  /* The results of these would outlive a temporary. Give the Snapshot a name. */
  void handle() const && = delete;
  void root() const && = delete;
  void find(std::string_view) const && = delete;
  template <class T, detail::if_view<T> = 0> void get(std::string_view) const && = delete;
  template <class T, detail::if_view<T> = 0> void read(std::string_view, T &) const && = delete;
  template <class T> void settings() const && = delete;

private:
  friend class Config;

  const hyks_snapshot *snapshot_ = nullptr;
};

/**
 * Calls `changed(Node before, Node after)` in order for each setting whose value differs. `before` is
 * none if the setting is new, and `after` if it is gone. Returns how many there were.
 */
template <class Changed>
std::size_t diff(const Snapshot &old_snapshot, const Snapshot &new_snapshot,
                 Changed &&changed) noexcept {
  auto call = [&changed](Node before, Node after) { changed(before, after); };
  auto from_c = [](const hyks_node *before, const hyks_node *after, void *context) noexcept {
    (*static_cast<decltype(call) *>(context))(Node(before), Node(after));
  };
  return hyks_snapshot_diff(old_snapshot.handle(), new_snapshot.handle(), from_c, &call);
}

/**
 * A stack of layers, and the snapshot that was last loaded from them. One thread at a time may use it,
 * while any others call `refresh` and `snapshot`. Nothing may overlap its move or its destruction.
 *
 * The functions from `add_file` to `bind` return 0 or an error. An error before the first load makes
 * every load fail with it and explain it, so a program need check the load alone. A later one changes
 * nothing. A NUL is `HYKS_ERROR_ARGUMENT` in any view but the `text` of `add_text`.
 *
 * `flags` are `HYKS_OPTIONAL`, `HYKS_STRICT` and `HYKS_EXPAND`. `format` is as for
 * `hyks_config_add_file`.
 */
class Config {
public:
  /** Makes one with no layers. If memory is short, every load fails and says so. */
  Config() noexcept : Config('.') {}

  /** Likewise, with names that are divided at `separator` in place of '.'. */
  explicit Config(char separator) noexcept {
    state_.config = hyks_config_new(separator);
    if (!state_.config) state_.refusal = HYKS_ERROR_MEMORY;
  }

  /** A move leaves one whose calls all fail or find nothing, until it is assigned to. */
  Config(Config &&other) noexcept : state_(std::exchange(other.state_, State())) {}
  Config &operator=(Config &&other) noexcept {
    Config taken(std::move(other));
    std::swap(state_, taken.state_);
    return *this;
  }
  ~Config() { hyks_config_free(state_.config); }

  /** Returns the C object, borrowed, or NULL after a move or if memory was short. */
  hyks_config *handle() const & noexcept { return state_.config; }

  /** Puts a file on top of the layers. Of a std::filesystem::path, pass `native()`. */
  int add_file(std::string_view path, unsigned flags = 0, const char *format = nullptr) noexcept {
    const detail::CStrings copy({path});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_add_file(handle(), copy[0], format, flags);
  }

  /**
   * Adds the files that end in `suffix`, as `hyks_config_add_drop_ins` does. `directories` is a list in
   * braces, or a container of strings or views.
   */
  template <class Directories = std::initializer_list<std::string_view>>
  int add_drop_ins(const Directories &directories, std::string_view suffix, unsigned flags = 0,
                   const char *format = nullptr) noexcept {
    const detail::CStrings paths(directories), copy({suffix});
    if (const int error = paths.error() ? paths.error() : copy.error()) return refuse(error);
    return hyks_config_add_drop_ins(handle(), paths.list(), copy[0], format, flags);
  }

  /**
   * Adds `name` and its drop-ins from the standard directories, as `hyks_config_add_standard` does. `flags`
   * may have `HYKS_USER` too.
   */
  int add_standard(std::string_view name, unsigned flags = 0, const char *format = nullptr,
                   std::string_view root = {}) noexcept {
    const detail::CStrings copy({root, name});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_add_standard(handle(), copy[0], copy[1], format, flags);
  }

  /** Makes the setting `name`, in every file, list files or patterns that are read in its place. */
  int include(std::string_view name) noexcept {
    const detail::CStrings copy({name});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_include(handle(), copy[0]);
  }

  /** Adds text in memory, such as built-in defaults. `label` stands for the path. */
  int add_text(std::string_view label, std::string_view text, unsigned flags = 0,
               const char *format = nullptr) noexcept {
    const detail::CStrings copy({label});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_add_text(handle(), copy[0], text.data(), text.size(), format, flags);
  }

  /** Adds the environment variables that start with `prefix`, as `hyks_config_add_env` does. */
  int add_env(std::string_view prefix, unsigned flags = 0) noexcept {
    const detail::CStrings copy({prefix});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_add_env(handle(), copy[0], flags);
  }

  /** Sets an override above all layers, as from a command line, from the next load on. */
  int set(std::string_view name, std::string_view value) noexcept {
    const detail::CStrings copy({name, value});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_set(handle(), copy[0], copy[1]);
  }

  /** Takes an override back. */
  int unset(std::string_view name) noexcept {
    const detail::CStrings copy({name});
    if (copy.error()) return refuse(copy.error());
    return hyks_config_set(handle(), copy[0], nullptr);
  }

  /**
   * Has every load fill in a zeroed `T`, which `Snapshot::settings` returns. No constructor or
   * destructor runs. `fields` come from `HYKS_FIELD`, and are copied. Call this once, before the first
   * load.
   *
   * `finish`, unless NULL, then checks the struct and may set further members. It returns NULL, or a
   * message that fails the load. For a context, or to free what it allocates, call `hyks_config_bind`.
   */
  template <class T, std::size_t count>
  int bind(const hyks_field (&fields)[count],
           const char *(*finish)(T &settings, Node root) = nullptr) noexcept {
    static_assert(std::is_trivially_default_constructible_v<T> && std::is_trivially_copyable_v<T> &&
                      std::is_standard_layout_v<T> && alignof(T) <= alignof(std::max_align_t),
                  "hyks binds a plain struct, with no constructor or initializers");
    auto from_c = [](void *settings, const hyks_node *root, void *context) noexcept {
      const auto call = reinterpret_cast<decltype(finish)>(context);
      return call ? call(*static_cast<T *>(settings), Node(root)) : nullptr;
    };
    return hyks_config_bind(handle(), fields, count, sizeof(T), from_c,
                            reinterpret_cast<void *>(finish));
  }

  /**
   * Reads all layers. The first time, and whenever a name or value differs from before, it makes the
   * result current and returns 1. Otherwise it returns 0 or an error, and the current snapshot stays.
   */
  [[nodiscard]] int load() noexcept {
    const int status = hyks_config_load(handle());
    state_.is_load_refused = status == HYKS_ERROR_ARGUMENT && state_.refusal != 0;
    return state_.is_load_refused ? state_.refusal : status;
  }

  /**
   * Returns the last load's errors and then its warnings, one on a line, or "" if there were none. It
   * is good until the next load.
   */
  std::string_view message() const & noexcept {
    if (!handle() && !state_.refusal) return "hyks::Config: it was moved from";
    if (!state_.is_load_refused) return hyks_config_message(handle());
    if (state_.refusal == HYKS_ERROR_MEMORY) return "out of memory";
    return "hyks::Config: a path, label, name or value has a NUL in it";
  }

  /**
   * Returns a descriptor for poll(), which the Config owns, or an error. It turns readable when a load
   * may give something new, as `hyks_config_watch` describes.
   */
  [[nodiscard]] int watch() noexcept { return hyks_config_watch(handle()); }

  /**
   * Makes `held` the current snapshot, and returns whether that changed it. If it did, what was
   * borrowed from `held` is no longer good. If not, the call costs one atomic load.
   */
  bool refresh(Snapshot &held) const noexcept {
    return hyks_config_refresh(handle(), &held.snapshot_) != 0;
  }

  /** Returns the current snapshot, which is empty until a load succeeds. */
  [[nodiscard]] Snapshot snapshot() const noexcept {
    Snapshot current;
    refresh(current);
    return current;
  }

  /* The results of these would outlive a temporary. */
  void handle() const && = delete;
  void message() const && = delete;

private:
  /*
   * Fails a call whose views cannot become C strings. A null name has the library apply its rule for
   * errors before the first load, and `load` and `message` then put the true reason in its place.
   */
  int refuse(int error) noexcept {
    hyks_config_set(handle(), nullptr, nullptr);
    if (!state_.refusal) state_.refusal = error;
    return error;
  }

  struct State {
    hyks_config *config = nullptr;
    int refusal = 0;
    bool is_load_refused = false;
  } state_;
};

}  // namespace hyks

#endif /* HYKS_HPP */
