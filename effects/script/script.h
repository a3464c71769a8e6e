#pragma once

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "effects/script/sandbox.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// An effect that a user has written in Lua: its source, and what it declares. It does not change.
/// Its text is as the script gave it, so it may not be UTF-8.
class Script {
 public:
  static constexpr int kVersion = 1;
  static constexpr std::size_t kMaxParameters = 32;

  /// Runs the source once, as for a zone of `size`. `file` is what messages call it. Throws
  /// `std::invalid_argument`, worded for the user.
  Script(std::string file, std::string source, Size size);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] std::string_view description() const { return description_; }
  [[nodiscard]] std::span<const Parameter> parameters() const { return parameters_; }

 private:
  void Declare(lua_State* lua);
  void DeclareParameter(lua_State* lua);
  std::span<const std::string_view> KeepChoices(lua_State* lua, const char* name);
  /// A text field of the table on top of the stack; empty if there is none.
  std::string_view Keep(lua_State* lua, const char* key);

  std::string file_;
  std::string source_;
  std::string_view description_;
  std::vector<Parameter> parameters_;
  std::deque<std::string> texts_;  ///< What those point into.
  std::deque<std::vector<std::string_view>> choices_;
};

/// A script with values for its parameters, and a Lua state of its own. It is not for the frame
/// path: drawing takes as long as the script does, and throws `std::invalid_argument` if that
/// fails.
class ScriptInstance final : public Visual {
 public:
  ScriptInstance(std::shared_ptr<const Script> script, std::vector<Value> values);

  void Draw(Canvas& canvas, Moment moment) override;

 private:
  void Start(lua_State* lua, Size size);

  std::shared_ptr<const Script> script_;
  std::vector<Value> values_;
  Sandbox sandbox_;
  bool started_ = false;
};

}  // namespace dotlight::effects
