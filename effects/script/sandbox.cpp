#include "effects/script/sandbox.h"

#include <fmt/core.h>
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

#include <cstdlib>
#include <new>
#include <stdexcept>
#include <utility>

// This is Lua's C++ build, whose errors are exceptions and so run destructors. Its symbols may be
// C++ ones, so lua.hpp, which declares them as C, must not be used.

namespace dotlight::effects {
namespace {

constexpr int kInstructionsPerLook = 200;
constexpr std::size_t kLargeBlock = 65'536;

/// Keeps what cannot leave the sandbox, catch its errors, or run for long where no instruction is
/// counted: so no pcall, metatables, patterns or string.rep, and lists are changed by steps in Lua.
constexpr std::string_view kPrelude = R"(
local function keep(library, names)
  local kept = {}
  for name in names:gmatch("%S+") do kept[name] = true end
  return function()
    for name in pairs(library) do
      if not kept[name] then library[name] = nil end
    end
  end
end
local trims = {
  keep(string, "byte char format len lower reverse sub upper"),
  keep(table, "concat insert pack remove sort unpack"),
  keep(_G, "assert error ipairs math next pairs select string table tonumber tostring type"),
}
function table.insert(list, ...)
  local at, value = #list + 1, ...
  if select("#", ...) > 1 then at, value = ... end
  for i = #list, at, -1 do list[i + 1] = list[i] end
  list[at] = value
end
function table.remove(list, at)
  local size = #list
  local value = list[at or size]
  for i = at or size, size do list[i] = list[i + 1] end
  return value
end
local sort = table.sort
function table.sort(list, less)
  sort(list, function(a, b)
    if less then return less(a, b) end
    return a < b
  end)
end
math.randomseed(0)
for _, trim in ipairs(trims) do trim() end
)";

void Load(lua_State* lua, std::string_view source, const std::string& name) {
  if (luaL_loadbufferx(lua, source.data(), source.size(), ("=" + name).c_str(), "t") != LUA_OK)
    lua_error(lua);
  lua_call(lua, 0, 1);
}

}  // namespace

Sandbox::Sandbox(std::string name)
    : name_(std::move(name)), lua_(lua_newstate(Allocate, this), lua_close) {
  if (!lua_) throw std::bad_alloc();
  lua_sethook(lua_.get(), Look, LUA_MASKCOUNT, kInstructionsPerLook);
  Run(100'000, [](lua_State* lua) {
    luaL_requiref(lua, "_G", luaopen_base, 1);
    luaL_requiref(lua, "math", luaopen_math, 1);
    luaL_requiref(lua, "string", luaopen_string, 1);
    luaL_requiref(lua, "table", luaopen_table, 1);
    Load(lua, kPrelude, "table");
  });
}

void Sandbox::Run(std::uint64_t instructions, const std::function<void(lua_State*)>& body) {
  allowed_ = instructions;
  spent_ = 0;
  line_ = 0;
  deadline_ = std::chrono::steady_clock::now() + kMaxTime;
  body_ = &body;

  lua_State* lua = lua_.get();
  lua_settop(lua, 0);
  lua_pushcfunction(lua, [](lua_State* failed) {
    Of(failed).line_ = Of(failed).Line();
    return 1;
  });
  lua_pushcfunction(lua, Enter);
  const int status = lua_pcall(lua, 0, 0, 1);
  if (status == LUA_OK) return;

  std::string cause =
      lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "an error that is not text";
  if (status == LUA_ERRMEM)
    cause = fmt::format("needs more than its {} MiB of memory", kMaxBytes >> 20);
  if (cause.starts_with(name_ + ":")) throw std::invalid_argument(cause);
  throw std::invalid_argument(line_ > 0 ? fmt::format("{}:{}: {}", name_, line_, cause)
                                        : fmt::format("{}: {}", name_, cause));
}

void Sandbox::Evaluate(const std::string& source) { Load(lua_.get(), source, name_); }

void Sandbox::Look(lua_State* lua, lua_Debug* /*event*/) {
  Sandbox& self = Of(lua);
  self.line_ = self.Line();
  self.spent_ += kInstructionsPerLook;
  lua_sethook(lua, Look, LUA_MASKCOUNT, kInstructionsPerLook);
  if (self.spent_ > self.allowed_) {
    lua_pushfstring(lua, "stopped after %I instructions; does a loop never end?",
                    static_cast<lua_Integer>(self.allowed_));
  } else if (std::chrono::steady_clock::now() > self.deadline_) {
    lua_pushfstring(lua, "stopped after %d seconds", static_cast<int>(kMaxTime.count()));
  } else {
    return;
  }
  lua_error(lua);
}

// Lua's stack may be half moved here, so the line cannot be asked for. Setting a hook is safe at
// any time, and has it noted wherever large blocks are taken.
void* Sandbox::Allocate(void* sandbox, void* block, std::size_t old_size, std::size_t new_size) {
  Sandbox& self = *static_cast<Sandbox*>(sandbox);
  const std::size_t others = self.bytes_ - (block == nullptr ? 0 : old_size);
  if (new_size > kMaxBytes - others) return nullptr;
  if (new_size >= kLargeBlock) lua_sethook(self.lua_.get(), Look, LUA_MASKCOUNT, 1);
  void* moved = nullptr;
  if (new_size == 0) {
    std::free(block);
  } else {
    moved = std::realloc(block, new_size);
    if (moved == nullptr) return nullptr;
  }
  self.bytes_ = others + new_size;
  return moved;
}

Sandbox& Sandbox::Of(lua_State* lua) {
  void* sandbox = nullptr;
  lua_getallocf(lua, &sandbox);
  return *static_cast<Sandbox*>(sandbox);
}

int Sandbox::Enter(lua_State* lua) {
  (*Of(lua).body_)(lua);
  return 0;
}

int Sandbox::Line() const {
  lua_Debug frame{};
  for (int level = 0; level < 6 && lua_getstack(lua_.get(), level, &frame) != 0; ++level) {
    lua_getinfo(lua_.get(), "Sl", &frame);
    if (frame.currentline > 0 && name_ == std::string_view(frame.source).substr(1))
      return frame.currentline;
  }
  return 0;
}

}  // namespace dotlight::effects
