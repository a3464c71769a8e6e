#include "effects/script/script.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <lauxlib.h>
#include <lua.h>

#include <algorithm>
#include <array>
#include <utility>

namespace dotlight::effects {
namespace {

using Type = Parameter::Type;

constexpr int kMaxChoices = 64;
constexpr std::size_t kMaxTextBytes = 1024;

/// The names that scripts use for the types, in the order of `Parameter::Type`.
constexpr auto kTypeNames = std::to_array<std::string_view>(
    {"number", "integer", "flag", "color", "palette", "text", "choice"});

/// These are keys in Lua's registry, which scripts cannot reach.
constexpr const char* kEffectKey = "effect";
constexpr const char* kValuesKey = "values";

/// Returns the instruction limit for one frame: a fixed amount, plus an amount for each pixel.
std::uint64_t InstructionLimit(Size size) { return 1'000'000 + std::uint64_t{5'000} * size.area(); }

/// Raises a Lua error if the table on top of the stack has a key that is not in `known`.
void CheckKeys(lua_State* lua, std::initializer_list<std::string_view> known) {
  for (lua_pushnil(lua); lua_next(lua, -2) != 0; lua_pop(lua, 1)) {
    const char* key = lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : "";
    if (std::ranges::count(known, key) > 0) continue;
    luaL_error(lua, "%s",
               fmt::format("unknown key '{:.40}'; expected one of: {}", key, fmt::join(known, ", "))
                   .c_str());
  }
}

int PushColor(lua_State* lua, Rgb color) {
  for (const double value : {color.red, color.green, color.blue}) lua_pushnumber(lua, value);
  return 3;
}

int PushNumber(lua_State* lua, double value) {
  lua_pushnumber(lua, value);
  return 1;
}

void SetGlobal(lua_State* lua, const char* name, double value) {
  lua_pushnumber(lua, value);
  lua_setglobal(lua, name);
}

/// Defines the functions and variables that a script can use from its first line.
void DefineGlobals(lua_State* lua, Size size) {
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

/// Returns a number field of the table on top of the stack, or `fallback` if the field is absent.
double NumberField(lua_State* lua, const char* key, double fallback) {
  const int type = lua_getfield(lua, -1, key);
  if (type != LUA_TNIL && (type != LUA_TNUMBER || !std::isfinite(lua_tonumber(lua, -1)))) {
    luaL_error(lua, "'%s' must be a number", key);
  }
  const double value = type == LUA_TNIL ? fallback : lua_tonumber(lua, -1);
  lua_pop(lua, 1);
  return value;
}

void ReadRange(lua_State* lua, const char* name, Parameter& parameter) {
  parameter.min = NumberField(lua, "min", 0);
  parameter.max = NumberField(lua, "max", 1);
  parameter.number = NumberField(lua, "default", parameter.min);
  // The limit of 1e15 keeps every whole number in the range exact in a double.
  if (parameter.number < parameter.min || parameter.number > parameter.max ||
      std::max(-parameter.min, parameter.max) > 1e15) {
    luaL_error(
        lua,
        "the default of '%s' must lie from its 'min' to its 'max', which are 0 and 1 unless given",
        name);
  }
  if (parameter.type == Type::kInteger &&
      Fraction(parameter.min) + Fraction(parameter.max) + Fraction(parameter.number) > 0) {
    luaL_error(lua, "'%s' is an integer, so its numbers must be whole", name);
  }
}

void PushValue(lua_State* lua, const Parameter& parameter, const Value& value) {
  switch (parameter.type) {
    case Type::kNumber:
      lua_pushnumber(lua, value.number);
      break;
    case Type::kInteger:
      lua_pushinteger(lua, static_cast<lua_Integer>(value.number));
      break;
    case Type::kFlag:
      lua_pushboolean(lua, value.number != 0 ? 1 : 0);
      break;
    case Type::kColor:
      lua_newtable(lua);
      PushColor(lua, value.color);
      lua_setfield(lua, -4, "b");
      lua_setfield(lua, -3, "g");
      lua_setfield(lua, -2, "r");
      break;
    case Type::kPalette:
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
    case Type::kText:
    case Type::kChoice:
      const std::string_view text = parameter.type == Type::kText
                                        ? std::string_view(value.text)
                                        : parameter.choices[static_cast<std::size_t>(value.number)];
      lua_pushlstring(lua, text.data(), text.size());
  }
}

}  // namespace

Script::Script(std::string file, std::string source, Size size)
    : file_(std::move(file)), source_(std::move(source)) {
  Sandbox sandbox(file_);
  sandbox.Run(InstructionLimit(size), [&](lua_State* lua) {
    DefineGlobals(lua, size);
    sandbox.Evaluate(source_);
    ReadDeclarations(lua);
  });
}

void Script::ReadDeclarations(lua_State* lua) {
  if (!lua_istable(lua, -1) || lua_getfield(lua, -1, "pixel") != LUA_TFUNCTION) {
    luaL_error(lua,
               "it must end with 'return { version = 1, pixel = function(x, y, t, p) ... end }'");
  }
  lua_pop(lua, 1);
  if (NumberField(lua, "version", 0) != kVersion) {
    luaL_error(lua, "it must say 'version = %d', which is the version that this Dotlight runs",
               kVersion);
  }
  CheckKeys(lua, {"version", "description", "parameters", "frame", "pixel"});
  description_ = StoreText(lua, "description");
  if (lua_getfield(lua, -1, "parameters") == LUA_TNIL) return;
  // A table with only named keys also has length 0, so `lua_next` checks that a table of length 0
  // is really empty. `lua_next` pops the nil; if it is not called, the nil is popped below.
  lua_pushnil(lua);
  const bool list = lua_istable(lua, -2) && (lua_rawlen(lua, -2) > 0 || lua_next(lua, -2) == 0);
  if (list && lua_isnil(lua, -1)) lua_pop(lua, 1);
  if (!list || lua_rawlen(lua, -1) > kMaxParameters) {
    luaL_error(lua,
               "'parameters' must be a list of up to %d, such as { { name = \"size\", min = 1, max "
               "= 9 } }",
               static_cast<int>(kMaxParameters));
  }
  for (lua_Integer i = 1; lua_rawgeti(lua, -1, i) != LUA_TNIL; ++i) {
    if (!lua_istable(lua, -1)) luaL_error(lua, "each parameter must be a table");
    ReadParameter(lua);
    lua_pop(lua, 1);
  }
}

void Script::ReadParameter(lua_State* lua) {
  CheckKeys(lua, {"name", "type", "description", "default", "min", "max", "choices"});
  Parameter parameter{.name = StoreText(lua, "name"), .description = StoreText(lua, "description")};
  const std::string name(parameter.name);
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos ||
      std::ranges::count(parameters_, name, &Parameter::name) > 0) {
    luaL_error(lua, "each parameter needs a 'name' of its own, in small letters, digits and _");
  }
  const std::string_view type = StoreText(lua, "type");
  const auto* known = std::ranges::find(kTypeNames, type.empty() ? "number" : type);
  if (known == kTypeNames.end()) {
    luaL_error(lua,
               "the type of '%s' must be number, integer, flag, color, palette, text or choice",
               name.c_str());
  }
  parameter.type = static_cast<Type>(known - kTypeNames.begin());

  if (parameter.type <= Type::kInteger) {
    ReadRange(lua, name.c_str(), parameter);
  } else if (parameter.type == Type::kFlag) {
    if (lua_getfield(lua, -1, "default") != LUA_TNIL && !lua_isboolean(lua, -1)) {
      luaL_error(lua, "the default of '%s' must be true or false, without quotes", name.c_str());
    }
    parameter = param::Flag(parameter.name, lua_toboolean(lua, -1) != 0, parameter.description);
    lua_pop(lua, 1);
  } else {
    parameter.text = StoreText(lua, "default");
  }
  if (parameter.type == Type::kChoice) parameter.choices = StoreChoices(lua, name.c_str());
  if (parameter.text.empty()) {
    if (parameter.type == Type::kColor) parameter.text = "#ffffff";
    if (parameter.type == Type::kPalette) parameter.text = "rainbow";
    if (parameter.type == Type::kChoice) parameter.text = parameter.choices[0];
  }
  parameters_.push_back(parameter);
}

std::span<const std::string_view> Script::StoreChoices(lua_State* lua, const char* name) {
  const auto refuse = [&] {
    luaL_error(lua, "'%s' needs 'choices', a list of up to %d texts", name, kMaxChoices);
  };
  const std::size_t count =
      lua_getfield(lua, -1, "choices") == LUA_TTABLE ? lua_rawlen(lua, -1) : 0;
  if (count == 0 || count > kMaxChoices) refuse();
  auto& choices = choices_.emplace_back();
  for (; choices.size() < count; lua_pop(lua, 1)) {
    if (lua_rawgeti(lua, -1, std::ssize(choices) + 1) != LUA_TSTRING ||
        lua_rawlen(lua, -1) > kMaxTextBytes)
      refuse();
    choices.emplace_back(texts_.emplace_back(lua_tostring(lua, -1)));
  }
  lua_pop(lua, 1);
  return choices;
}

std::string_view Script::StoreText(lua_State* lua, const char* key) {
  const int type = lua_getfield(lua, -1, key);
  if (type != LUA_TNIL && (type != LUA_TSTRING || lua_rawlen(lua, -1) > kMaxTextBytes)) {
    luaL_error(lua, "'%s' must be text, of at most 1024 bytes", key);
  }
  const std::string& text = texts_.emplace_back(type == LUA_TNIL ? "" : lua_tostring(lua, -1));
  lua_pop(lua, 1);
  return text;
}

ScriptInstance::ScriptInstance(std::shared_ptr<const Script> script, std::vector<Value> values)
    : script_(std::move(script)), values_(std::move(values)), sandbox_(script_->file()) {}

void ScriptInstance::Start(lua_State* lua, Size size) {
  DefineGlobals(lua, size);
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
    // The first three stack slots are kept throughout: the effect, the values and the pixel
    // function.
    lua_getfield(lua, LUA_REGISTRYINDEX, kEffectKey);
    lua_getfield(lua, LUA_REGISTRYINDEX, kValuesKey);
    lua_getfield(lua, 1, "pixel");
    const auto call = [&](int arguments, int results) {
      lua_pushnumber(lua, moment.seconds);
      lua_pushvalue(lua, 2);
      lua_call(lua, arguments + 2, results);
    };
    if (lua_getfield(lua, 1, "frame") != LUA_TNIL) call(0, 0);

    for (std::size_t index = 0; index < canvas.size().area(); ++index) {
      lua_settop(lua, 3);
      lua_pushvalue(lua, 3);
      const std::size_t x = view.x + index % canvas.size().width;
      const std::size_t y = view.y + index / canvas.size().width;
      lua_pushinteger(lua, static_cast<lua_Integer>(x));
      lua_pushinteger(lua, static_cast<lua_Integer>(y));
      call(2, 3);
      if (lua_type(lua, 4) != LUA_TNUMBER || lua_type(lua, 5) != LUA_TNUMBER ||
          lua_type(lua, 6) != LUA_TNUMBER) {
        lua_Debug pixel{};
        lua_settop(lua, 3);
        if (lua_isfunction(lua, 3)) lua_getinfo(lua, ">S", &pixel);
        luaL_error(lua,
                   "%s:%d: 'pixel' must return three numbers: red, green and blue, from 0 to 1",
                   script_->file().c_str(), pixel.linedefined);
      }
      canvas.pixels()[index] =
          Rgb{lua_tonumber(lua, 4), lua_tonumber(lua, 5), lua_tonumber(lua, 6)}.ToColor();
    }
  });
}

}  // namespace dotlight::effects
