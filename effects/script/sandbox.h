#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

struct lua_State;  // NOLINT(readability-identifier-naming): Lua's name
struct lua_Debug;  // NOLINT(readability-identifier-naming)

namespace dotlight::effects {

/// A Lua state that can reach no file, network or process, and that stops what takes too much.
/// Belongs to one thread at a time.
class Sandbox {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{16} * 1024 * 1024;
  /// For a few instructions that each take long, such as joining large strings.
  static constexpr std::chrono::seconds kMaxTime{2};

  /// `name` is what messages call the script.
  explicit Sandbox(std::string name);
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  /// Runs `body`, which may raise Lua's errors, for at most so many instructions. Throws
  /// `std::invalid_argument`, with the script's line where there is one.
  void Run(std::uint64_t instructions, const std::function<void(lua_State*)>& body);

  /// Within `Run`: runs source text, and leaves its one result on the stack.
  void Evaluate(const std::string& source);

 private:
  static void* Allocate(void* sandbox, void* block, std::size_t old_size, std::size_t new_size);
  static void Look(lua_State* lua, lua_Debug* event);
  static Sandbox& Of(lua_State* lua);
  static int Enter(lua_State* lua);
  /// Gives a script's running line, or 0.
  [[nodiscard]] int Line() const;

  std::string name_;
  std::size_t bytes_ = 0;
  std::uint64_t allowed_ = 0;
  std::uint64_t spent_ = 0;
  std::chrono::steady_clock::time_point deadline_;
  int line_ = 0;  ///< Where it was last seen, for errors that carry none.
  const std::function<void(lua_State*)>* body_ = nullptr;
  std::unique_ptr<lua_State, void (*)(lua_State*)> lua_;
};

}  // namespace dotlight::effects
