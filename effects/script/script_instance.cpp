#include "effects/script/script_instance.h"

#include <lauxlib.h>
#include <lua.h>

#include <utility>

#include "effects/script/globals.h"

namespace dotlight::effects {
namespace {

/// These are keys in Lua's registry, which scripts cannot reach.
constexpr const char* kEffectKey = "effect";
constexpr const char* kValuesKey = "values";
constexpr const char* kSoundKey = "sound";

void PushValue(lua_State* lua, const Parameter& parameter, const Value& value) {
  using enum Parameter::Type;
  switch (parameter.type) {
    case kNumber:
      lua_pushnumber(lua, value.number);
      break;
    case kInteger:
      lua_pushinteger(lua, static_cast<lua_Integer>(value.number));
      break;
    case kFlag:
      lua_pushboolean(lua, value.number != 0 ? 1 : 0);
      break;
    case kColor:
      lua_newtable(lua);
      PushColor(lua, value.color);
      lua_setfield(lua, -4, "b");
      lua_setfield(lua, -3, "g");
      lua_setfield(lua, -2, "r");
      break;
    case kPalette:
      lua_pushlightuserdata(lua, const_cast<Palette*>(value.palette.get()));
      lua_pushcclosure(
          lua,
          [](lua_State* l) {
            const auto* palette =
                static_cast<const Palette*>(lua_touserdata(l, lua_upvalueindex(1)));
            return PushColor(l, palette->At(luaL_checknumber(l, 1)));
          },
          1);
      break;
    case kText:
    case kChoice:
      const std::string_view text = parameter.type == kText
                                        ? std::string_view(value.text)
                                        : parameter.choices[static_cast<std::size_t>(value.number)];
      lua_pushlstring(lua, text.data(), text.size());
  }
}

/// Returns whether a function of the effect, which is in stack slot 1, can see its argument number
/// `position`.
bool TakesArgument(lua_State* lua, const char* function, int position) {
  lua_Debug info{};
  if (lua_getfield(lua, 1, function) != LUA_TFUNCTION) {
    lua_pop(lua, 1);
    return false;
  }
  lua_getinfo(lua, ">u", &info);
  return info.isvararg != 0 || info.nparams >= position;
}

/// Sets the fields of the table on top of the stack.
void SetSoundFields(lua_State* lua, const Sound& sound) {
  for (const auto& [name, value] :
       {std::pair("volume", double{sound.volume}), {"beat", sound.beat()}}) {
    lua_pushnumber(lua, value);
    lua_setfield(lua, -2, name);
  }
  lua_pushinteger(lua, sound.beats);
  lua_setfield(lua, -2, "beats");
  luaL_getsubtable(lua, -1, "bands");
  for (lua_Integer number = 0; const float level : sound.bands) {
    lua_pushnumber(lua, level);
    lua_rawseti(lua, -2, ++number);
  }
  lua_pop(lua, 1);
}

}  // namespace

ScriptInstance::ScriptInstance(std::shared_ptr<const Script> script, std::vector<Value> values,
                               ReserveMemory reserve, PrintLine print)
    : script_(std::move(script)),
      values_(std::move(values)),
      print_(std::move(print)),
      sandbox_(script_->file(), std::move(reserve)) {}

void ScriptInstance::Start(lua_State* lua, Size size) {
  DefineGlobals(lua, size, print_);
  sandbox_.Evaluate(script_->source());
  if (!lua_istable(lua, -1)) luaL_error(lua, "it returned no table");
  lua_setfield(lua, LUA_REGISTRYINDEX, kEffectKey);
  lua_newtable(lua);
  for (std::size_t i = 0; i < values_.size(); ++i) {
    PushValue(lua, script_->parameters()[i], values_[i]);
    lua_setfield(lua, -2, std::string(script_->parameters()[i].name).c_str());
  }
  lua_setfield(lua, LUA_REGISTRYINDEX, kValuesKey);
}

void ScriptInstance::Draw(Canvas& canvas, Moment moment) {
  const View view = canvas.view();
  sandbox_.Run(InstructionLimit(canvas.size()), [&](lua_State* lua) {
    if (!std::exchange(started_, true)) Start(lua, view.whole);
    SetGlobal(lua, "time_of_day", moment.time_of_day);
    // The first four stack slots are kept throughout: the effect, the values, the pixel function
    // and the sound.
    lua_getfield(lua, LUA_REGISTRYINDEX, kEffectKey);
    lua_getfield(lua, LUA_REGISTRYINDEX, kValuesKey);
    lua_getfield(lua, 1, "pixel");
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, kSoundKey);
    takes_sound_ = takes_sound_ || TakesArgument(lua, "pixel", 5) || TakesArgument(lua, "frame", 3);
    if (takes_sound_)
      SetSoundFields(lua, moment.sound.made_up ? MadeUpSound(moment.seconds) : moment.sound);
    const auto call = [&](int arguments, int results) {
      lua_pushnumber(lua, moment.seconds);
      lua_pushvalue(lua, 2);
      lua_pushvalue(lua, 4);
      lua_call(lua, arguments + 3, results);
    };
    if (lua_getfield(lua, 1, "frame") != LUA_TNIL) call(0, 0);

    for (std::size_t index = 0; index < canvas.size().area(); ++index) {
      lua_settop(lua, 4);
      lua_pushvalue(lua, 3);
      const std::size_t x = view.x + index % canvas.size().width;
      const std::size_t y = view.y + index / canvas.size().width;
      lua_pushinteger(lua, static_cast<lua_Integer>(x));
      lua_pushinteger(lua, static_cast<lua_Integer>(y));
      call(2, 3);
      if (lua_type(lua, 5) != LUA_TNUMBER || lua_type(lua, 6) != LUA_TNUMBER ||
          lua_type(lua, 7) != LUA_TNUMBER) {
        lua_Debug pixel{};
        lua_settop(lua, 3);
        if (lua_isfunction(lua, 3)) lua_getinfo(lua, ">S", &pixel);
        luaL_error(lua,
                   "%s:%d: 'pixel' must return three numbers: red, green and blue, from 0 to 1",
                   script_->file().c_str(), pixel.linedefined);
      }
      canvas.pixels()[index] =
          Rgb{lua_tonumber(lua, 5), lua_tonumber(lua, 6), lua_tonumber(lua, 7)}.ToColor();
    }
  });
}

}  // namespace dotlight::effects
