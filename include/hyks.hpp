/*
 * hyks.hpp: hyks_config.h for C++17. That header has the rules for names, layers, values and threads.
 *
 *     struct Settings {
 *         std::uint16_t port = 8080;
 *         std::vector<std::string> hosts;
 *     };
 *     void hyks_fields(hyks::Fields &field, Settings &it) {
 *         field(it.port, "server.port").help("The port to listen on").min(1);
 *         field(it.hosts, "hosts").required();
 *     }
 *
 *     hyks::Config config;
 *     config.bind<Settings>();
 *     config.add_file("/etc/app.ini", HYKS_OPTIONAL);
 *     config.add_env("APP_");
 *     int status = config.load();
 *     if (!config.message().empty()) log(config.message());   // warnings too
 *     if (status < 0) exit(1);
 *
 *     hyks::Snapshot snapshot;                            // one for each thread
 *     while (next_request()) {
 *         config.refresh(snapshot);
 *         const Settings &settings = *snapshot.settings<Settings>();
 *     }
 *
 * This header has Config and Snapshot. It includes hyks_fields.hpp, which says what a struct may hold,
 * and hyks_node.hpp, which reads settings by name.
 *
 * A Config and a Snapshot own their handles. A Node, and every view and pointer that comes from one,
 * is borrowed: it is good while some Snapshot holds what it came from. So a temporary Snapshot lends
 * nothing, and the attempt does not compile.
 *
 * A view that is passed in needs no NUL and is not kept. A NUL follows every view that is returned.
 * Errors are the negative `HYKS_ERROR_*`. Nothing here needs exceptions or RTTI. Only `get` throws, and
 * what returns or fills a std::string allocates as any std::string does.
 *
 * `handle()` gives the C object, for calls such as `hyks_config_add_keyset`. docs/cpp.md is the guide.
 * The namespace `hyks::detail` is not for the caller.
 */
#ifndef HYKS_HPP
#define HYKS_HPP

#if __cplusplus < 201703L
#error "hyks.hpp needs C++17. Older C++ can use hyks_config.h."
#endif

#include "hyks_binding.hpp"
#include "hyks_config.h"
#include "hyks_fields.hpp"
#include "hyks_node.hpp"

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>

namespace hyks {

namespace detail {

template <class T> using if_view = std::enable_if_t<std::is_same_v<T, std::string_view>, int>;

/* Copies of views, as a list of C strings that ends in NULL. */
class CStrings {
public:
  template <class Views = std::initializer_list<std::string_view>>
  explicit CStrings(const Views &views) noexcept
      : CStrings(views, [](std::string_view view) { return view; }) {}

  /* `view_of` gives the view of each item, or std::nullopt for NULL. */
  template <class Items, class ViewOf>
  CStrings(const Items &items, ViewOf view_of) noexcept {
    const std::size_t count = std::size(items);
    std::size_t size = (count + 1) * sizeof(char *);
    for (const auto &item : items) {
      const std::string_view view = std::optional<std::string_view>(view_of(item)).value_or("");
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
    for (const auto &item : items) {
      const std::optional<std::string_view> view = view_of(item);
      *entry++ = view ? text : nullptr;
      text += view ? view->copy(text, view->size()) : 0;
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

/**
 * Returns a static sentence for one of `HYKS_ERROR_*`. After a load, `Config::message` says more.
 */
inline std::string_view error_text(int error) noexcept { return hyks_strerror(error); }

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
  template <class T> [[nodiscard]] detail::Got<T> get(std::string_view name) const & {
    return root().get<T>(name);
  }
  template <class T> [[nodiscard]] int read(std::string_view name, T &value) const & {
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
 * none if the setting is new, and `after` if it is gone. Returns how many there were. An exception that
 * leaves `changed` calls std::terminate.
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
    state_.separator = separator;
    state_.config = hyks_config_new(separator);
    if (!state_.config) state_.refusal = out_of_memory;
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

  /**
   * Takes the options that stand for fields out of `argv`, as `hyks_config_add_args` does. Call this
   * after `bind`. `flags` is 0 or `HYKS_IN_ORDER`.
   */
  int add_args(int &argc, char **argv, unsigned flags = 0) noexcept {
    return hyks_config_add_args(handle(), &argc, argv, flags);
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
   * Has every load make a `T` and fill in the members that its `hyks_fields` names. It lives as long as
   * its snapshot, and `Snapshot::settings` returns it. Call this once, before the first load.
   *
   * `check(T &settings, Node root)` then checks the struct and may set further members. It fails the
   * load by `Node::error`, by throwing, or by returning a `const char *` that is not NULL. The Config
   * keeps it.
   *
   * No exception leaves this or a load. std::bad_alloc becomes `HYKS_ERROR_MEMORY`.
   */
  template <class T, class Check = detail::NoCheck,
            std::enable_if_t<std::is_invocable_v<Check &, T &, Node>, int> = 0>
  int bind(Check check = {}) noexcept {
    std::unique_ptr<detail::Binding> binding;
    int status = 0;
    detail::attempt(
        [&] {
          binding = std::make_unique<detail::BindingOf<T, Check>>(std::move(check));
          status = binding->bind(handle(), state_.separator);
        },
        [&](int error, const char *) { status = refuse(error, "hyks::Config: bind threw an exception"); });
    if (binding && binding->take_out_of_memory()) return refuse(HYKS_ERROR_MEMORY);
    if (status == 0) state_.binding = std::move(binding);
    return status;
  }

  /**
   * Likewise for a C struct and its table: every load fills in a zeroed `T`, and no constructor or
   * destructor runs. `fields` come from `HYKS_FIELD`, and are copied.
   *
   * `finish`, unless NULL, then checks the struct and may set further members. It returns NULL, or a
   * message that fails the load. An exception that leaves it calls std::terminate.
   */
  template <class T, std::size_t count>
  int bind(const hyks_field (&fields)[count],
           const char *(*finish)(T &settings, Node root) = nullptr) noexcept {
    static_assert(std::is_trivially_default_constructible_v<T> && std::is_trivially_copyable_v<T> &&
                      std::is_standard_layout_v<T> && alignof(T) <= alignof(std::max_align_t),
                  "a table of HYKS_FIELD binds a plain struct; give any other a hyks_fields");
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
  [[nodiscard]] int load() noexcept { return end_load(hyks_config_load(handle())); }

  /** A name and its new value. std::nullopt removes the name. */
  using Change = std::pair<std::string_view, std::optional<std::string_view>>;

  /**
   * Makes `changes` in the file `path`, and loads, as `hyks_config_save` does. They are a list in braces,
   * or a container of pairs: `save("local.toml", {{"server.port", "8080"}, {"debug", std::nullopt}})`.
   */
  template <class Changes = std::initializer_list<Change>>
  [[nodiscard]] int save(std::string_view path, const Changes &changes) noexcept {
    const detail::CStrings copy({path});
    const detail::CStrings names(changes, [](const auto &it) { return std::string_view(it.first); });
    const detail::CStrings values(changes, [](const auto &it) { return Change::second_type(it.second); });
    for (const int error : {copy.error(), names.error(), values.error()}) {
      if (!error) continue;
      state_.message = error == HYKS_ERROR_MEMORY ? out_of_memory.message : has_nul;
      return error;
    }
    return end_load(hyks_config_save(handle(), copy[0], names.list(), values.list(), std::size(changes)));
  }

  /**
   * Returns the last load's errors and then its warnings, one on a line, or "" if there were none. It
   * is good until the next load.
   */
  std::string_view message() const & noexcept {
    if (!handle() && !state_.refusal.error) return "hyks::Config: it was moved from";
    return state_.message ? state_.message : hyks_config_message(handle());
  }

  /**
   * Returns one of `HYKS_TEXT_*`, as `hyks_config_text` does, which is good until the next call of this. On
   * failure it returns nothing, and `message` says why.
   */
  [[nodiscard]] std::optional<std::string_view> text(int what, const char *format = nullptr) & noexcept {
    if (const char *written = hyks_config_text(handle(), what, format)) return written;
    state_.message = state_.refusal.message;
    return std::nullopt;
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
  /* A failure that the library does not know of. */
  struct Failure {
    int error;
    const char *message;
  };
  static constexpr Failure out_of_memory = {HYKS_ERROR_MEMORY, "out of memory"};
  static constexpr const char *has_nul = "hyks::Config: a path, label, name or value has a NUL in it";

  /*
   * Fails a call that cannot reach the library. A null name has the library apply its rule for errors
   * before the first load, and `end_load` then puts the true reason in its place.
   */
  int refuse(int error, const char *message = has_nul) noexcept {
    hyks_config_set(handle(), nullptr, nullptr);
    if (!state_.has_loaded && !state_.refusal.error)
      state_.refusal = error == HYKS_ERROR_MEMORY ? out_of_memory : Failure{error, message};
    return error;
  }

  /* Returns the true status of a load for which the library has given `status`. */
  int end_load(int status) noexcept {
    Failure failure = {status, nullptr};
    if (status == HYKS_ERROR_ARGUMENT && state_.refusal.error) failure = state_.refusal;
    if (state_.binding && state_.binding->take_out_of_memory() && status < 0) failure = out_of_memory;
    state_.has_loaded |= status != HYKS_ERROR_ARGUMENT;
    state_.message = failure.message;
    return failure.error;
  }

  struct State {
    hyks_config *config = nullptr;
    char separator = '.';
    std::unique_ptr<detail::Binding> binding;
    bool has_loaded = false;
    /* The first call that `refuse` has failed before that. */
    Failure refusal = {0, nullptr};
    /* That of the last load, or NULL if the library has it. */
    const char *message = nullptr;
  } state_;
};

}  // namespace hyks

#endif /* HYKS_HPP */
