#include "effects/script/globals.h"

#include <lauxlib.h>
#include <lua.h>

#include <utility>

#include "effects/shapes.h"

namespace dotlight::effects {
namespace {

int PushNumber(lua_State* lua, double value) {
  lua_pushnumber(lua, value);
  return 1;
}

int PrintValues(lua_State* lua) {
  constexpr std::size_t kMaxLineBytes = 200;
  const auto& print = *static_cast<const PrintLine*>(lua_touserdata(lua, lua_upvalueindex(1)));
  std::string line;
  for (int index = 1; index <= lua_gettop(lua) && line.size() < kMaxLineBytes; ++index) {
    if (index > 1) line += ' ';
    std::size_t size = 0;
    const char* text = luaL_tolstring(lua, index, &size);
    line.append(text, std::min(size, kMaxLineBytes - line.size()));
    lua_pop(lua, 1);
  }
  if (print) print(line);
  return 0;
}

}  // namespace

void DefineGlobals(lua_State* lua, Size size, const PrintLine& print) {
  lua_pushlightuserdata(lua, const_cast<PrintLine*>(&print));
  lua_pushcclosure(lua, PrintValues, 1);
  lua_setglobal(lua, "print");
  lua_register(lua, "hsv", [](lua_State* l) {
    return PushColor(l,
                     Hsv(luaL_checknumber(l, 1), luaL_optnumber(l, 2, 1), luaL_optnumber(l, 3, 1)));
  });
  lua_register(lua, "noise", [](lua_State* l) {
    return PushNumber(
        l, SmoothNoise(luaL_checknumber(l, 1), luaL_optnumber(l, 2, 0), luaL_optnumber(l, 3, 0)));
  });
  lua_register(lua, "random", [](lua_State* l) {
    return PushNumber(
        l, Hash(luaL_checknumber(l, 1), luaL_optnumber(l, 2, 0), luaL_optnumber(l, 3, 0)));
  });
  for (const auto& [name, side] : {std::pair("width", size.width), {"height", size.height}}) {
    lua_pushinteger(lua, static_cast<lua_Integer>(side));
    lua_setglobal(lua, name);
  }
  SetGlobal(lua, "time_of_day", 0);
}

void SetGlobal(lua_State* lua, const char* name, double value) {
  lua_pushnumber(lua, value);
  lua_setglobal(lua, name);
}

int PushColor(lua_State* lua, Rgb color) {
  for (const double value : {color.red, color.green, color.blue}) lua_pushnumber(lua, value);
  return 3;
}

}  // namespace dotlight::effects
