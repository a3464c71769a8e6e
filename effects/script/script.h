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

/// An effect that a user has written in Lua: its source and its declarations. The object is
/// immutable. Its strings come unchecked from the script, so they may not be valid UTF-8.
class Script {
 public:
  static constexpr int kVersion = 1;
  static constexpr std::size_t kMaxParameters = 32;

  /// Runs the source once, as if for a zone of `size`, to read its declarations. `file` is the
  /// script's name in messages. Throws `std::invalid_argument`, with a message for the user.
  Script(std::string file, std::string source, Size size);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] std::string_view description() const { return description_; }
  [[nodiscard]] std::span<const Parameter> parameters() const { return parameters_; }

 private:
  void ReadDeclarations(lua_State* lua);
  void ReadParameter(lua_State* lua);
  std::span<const std::string_view> StoreChoices(lua_State* lua, const char* name);
  /// Copies a text field of the table on top of the stack into `texts_`, and returns a view of the
  /// copy. The view is empty if the field is absent.
  std::string_view StoreText(lua_State* lua, const char* key);

  std::string file_;
  std::string source_;
  std::string_view description_;
  std::vector<Parameter> parameters_;
  /// The strings that the views in this class point to. A deque never moves its elements as it
  /// grows.
  std::deque<std::string> texts_;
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
