#include "effects/script/declarations.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <lauxlib.h>
#include <lua.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "effects/script/globals.h"
#include "effects/script/sandbox.h"

namespace dotlight::effects {
namespace {

using Type = Parameter::Type;

constexpr int kMaxChoices = 64;
constexpr std::size_t kMaxTextBytes = 1024;

/// The names that scripts use for the types, in the order of `Parameter::Type`.
constexpr auto kTypeNames = std::to_array<std::string_view>(
    {"number", "integer", "flag", "color", "palette", "text", "choice"});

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

/// Stores a text field of the table on top of the stack in `script`, and returns a view of it. The
/// view is empty if the field is absent.
std::string_view StoreText(lua_State* lua, Script& script, const char* key) {
  const int type = lua_getfield(lua, -1, key);
  if (type != LUA_TNIL && (type != LUA_TSTRING || lua_rawlen(lua, -1) > kMaxTextBytes)) {
    luaL_error(lua, "'%s' must be text, of at most 1024 bytes", key);
  }
  const std::string_view text = script.Store(type == LUA_TNIL ? "" : lua_tostring(lua, -1));
  lua_pop(lua, 1);
  return text;
}

std::span<const std::string_view> StoreChoices(lua_State* lua, Script& script, const char* name) {
  const auto refuse = [&] {
    luaL_error(lua, "'%s' needs 'choices', a list of up to %d texts", name, kMaxChoices);
  };
  const std::size_t count =
      lua_getfield(lua, -1, "choices") == LUA_TTABLE ? lua_rawlen(lua, -1) : 0;
  if (count == 0 || count > kMaxChoices) refuse();
  std::vector<std::string_view> choices;
  for (; choices.size() < count; lua_pop(lua, 1)) {
    if (lua_rawgeti(lua, -1, std::ssize(choices) + 1) != LUA_TSTRING ||
        lua_rawlen(lua, -1) > kMaxTextBytes)
      refuse();
    choices.push_back(script.Store(lua_tostring(lua, -1)));
  }
  lua_pop(lua, 1);
  return script.Store(std::move(choices));
}

void ReadParameter(lua_State* lua, Script& script) {
  CheckKeys(lua, {"name", "type", "description", "default", "min", "max", "choices"});
  Parameter parameter{.name = StoreText(lua, script, "name"),
                      .description = StoreText(lua, script, "description")};
  const std::string name(parameter.name);
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos ||
      std::ranges::count(script.parameters(), name, &Parameter::name) > 0) {
    luaL_error(lua, "each parameter needs a 'name' of its own, in small letters, digits and _");
  }
  const std::string_view type = StoreText(lua, script, "type");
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
    parameter.text = StoreText(lua, script, "default");
  }
  if (parameter.type == Type::kChoice) parameter.choices = StoreChoices(lua, script, name.c_str());
  if (parameter.text.empty()) {
    if (parameter.type == Type::kColor) parameter.text = "#ffffff";
    if (parameter.type == Type::kPalette) parameter.text = "rainbow";
    if (parameter.type == Type::kChoice) parameter.text = parameter.choices[0];
  }
  script.AddParameter(parameter);
}

void ReadDeclarations(lua_State* lua, Script& script) {
  if (!lua_istable(lua, -1) || lua_getfield(lua, -1, "pixel") != LUA_TFUNCTION) {
    luaL_error(lua,
               "it must end with 'return { version = 1, pixel = function(x, y, t, p) ... end }'");
  }
  lua_pop(lua, 1);
  if (NumberField(lua, "version", 0) != Script::kVersion) {
    luaL_error(lua, "it must say 'version = %d', which is the version that this Dotlight runs",
               Script::kVersion);
  }
  CheckKeys(lua, {"version", "description", "parameters", "frame", "pixel"});
  script.SetDescription(StoreText(lua, script, "description"));
  if (lua_getfield(lua, -1, "parameters") == LUA_TNIL) return;
  // A table with only named keys also has length 0, so `lua_next` checks that a table of length 0
  // is really empty. `lua_next` pops the nil; if it is not called, the nil is popped below.
  lua_pushnil(lua);
  const bool list = lua_istable(lua, -2) && (lua_rawlen(lua, -2) > 0 || lua_next(lua, -2) == 0);
  if (list && lua_isnil(lua, -1)) lua_pop(lua, 1);
  if (!list || lua_rawlen(lua, -1) > Script::kMaxParameters) {
    luaL_error(lua,
               "'parameters' must be a list of up to %d, such as { { name = \"size\", min = 1, max "
               "= 9 } }",
               static_cast<int>(Script::kMaxParameters));
  }
  for (lua_Integer i = 1; lua_rawgeti(lua, -1, i) != LUA_TNIL; ++i) {
    if (!lua_istable(lua, -1)) luaL_error(lua, "each parameter must be a table");
    ReadParameter(lua, script);
    lua_pop(lua, 1);
  }
}

}  // namespace

Script ReadScript(std::string file, std::string source, Size size, ReserveMemory reserve,
                  const PrintLine& print) {
  Script script(std::move(file), std::move(source));
  Sandbox sandbox(script.file(), std::move(reserve));
  sandbox.Run(InstructionLimit(size), [&](lua_State* lua) {
    DefineGlobals(lua, size, print);
    sandbox.Evaluate(script.source());
    ReadDeclarations(lua, script);
  });
  return script;
}

}  // namespace dotlight::effects
