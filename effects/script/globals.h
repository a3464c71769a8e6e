#pragma once

#include <cstdint>

#include "effects/canvas.h"
#include "effects/script.h"
#include "effects/script/sandbox.h"

/// What every script is given, whether it runs to declare itself or to draw.
namespace dotlight::effects {

/// Returns the instruction limit for one frame: a fixed amount, plus an amount for each pixel.
inline std::uint64_t InstructionLimit(Size size) {
  return 1'000'000 + std::uint64_t{5'000} * size.area();
}

/// Defines the functions and variables that a script can use from its first line. `print` may be
/// empty, and must outlive the state.
void DefineGlobals(lua_State* lua, Size size, const PrintLine& print);

void SetGlobal(lua_State* lua, const char* name, double value);

/// Pushes red, green and blue, and returns 3, the number of values.
int PushColor(lua_State* lua, Rgb color);

}  // namespace dotlight::effects
