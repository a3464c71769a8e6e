#pragma once

#include <memory>
#include <vector>

#include "effects/script.h"
#include "effects/script/sandbox.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// A script with values for its parameters, and a Lua state of its own. It is not for the frame
/// path: drawing takes as long as the script does, and throws `std::invalid_argument` if that
/// fails.
class ScriptInstance final : public Visual {
 public:
  ScriptInstance(std::shared_ptr<const Script> script, std::vector<Value> values,
                 ReserveMemory reserve = AllowAnyMemory, PrintLine print = {});

  void Draw(Canvas& canvas, Moment moment) override;

 private:
  void Start(lua_State* lua, Size size);

  std::shared_ptr<const Script> script_;
  std::vector<Value> values_;
  PrintLine print_;
  Sandbox sandbox_;
  bool started_ = false;
  /// Whether the script has ever taken the sound's table, which it may keep. Made-up music is slow
  /// to compute, so the table is filled only from then on.
  bool takes_sound_ = false;
};

}  // namespace dotlight::effects
