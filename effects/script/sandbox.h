#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "effects/reserve_memory.h"

struct lua_State;  // NOLINT(readability-identifier-naming): Lua's name
struct lua_Debug;  // NOLINT(readability-identifier-naming)

namespace dotlight::effects {

/// A Lua state that cannot reach any file, network or process, and that stops a script which uses
/// too many instructions, too much time or too much memory. Only one thread may use it at a time.
class Sandbox {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{16} * 1024 * 1024;
  /// The limit on the processor time of one `Run`. It stops scripts whose instructions are few but
  /// slow, such as joining large strings. It is checked only between instructions, so the process
  /// needs a limit of its own for a script that is stuck in Lua's parser or in a library function.
  static constexpr std::chrono::seconds kMaxTime{2};

  /// `name` is the script's name in error messages.
  Sandbox(std::string name, ReserveMemory reserve);
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  /// Runs `body`, which may raise Lua errors, with a limit on the number of Lua instructions. Any
  /// failure throws `std::invalid_argument`, with the script's line if it is known.
  void Run(std::uint64_t instructions, const std::function<void(lua_State*)>& body);

  /// Runs source text, and leaves its one result on the stack. Call it only inside `Run`.
  void Evaluate(const std::string& source);

 private:
  static void* Allocate(void* sandbox, void* block, std::size_t old_size, std::size_t new_size);
  /// The instruction hook. It raises a Lua error if the instruction or time limit is exceeded.
  static void CheckLimits(lua_State* lua, lua_Debug* event);
  static Sandbox& FromState(lua_State* lua);
  static int CallBody(lua_State* lua);
  [[nodiscard]] bool OutOfTime() const;
  /// Returns the line of the script that is running, or 0 if it is not known.
  [[nodiscard]] int CurrentLine() const;

  std::string name_;
  ReserveMemory reserve_;
  std::size_t bytes_ = 0;
  std::uint64_t instruction_limit_ = 0;
  std::uint64_t instructions_used_ = 0;
  std::chrono::steady_clock::time_point deadline_;
  std::clock_t cpu_at_start_ = 0;
  int line_ = 0;  ///< The last line that was seen running, for errors that have no line.
  const std::function<void(lua_State*)>* body_ = nullptr;
  std::unique_ptr<lua_State, void (*)(lua_State*)> lua_;
};

}  // namespace dotlight::effects
