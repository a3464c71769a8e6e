#include "effects/script/sandbox.h"

#include <fmt/core.h>
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

#include <cstdlib>
#include <new>
#include <stdexcept>
#include <utility>

// This file uses Lua's C++ build, in which errors are exceptions and therefore run destructors. Its
// symbols may have C++ linkage, so do not include lua.hpp, which declares them as C.

namespace dotlight::effects {
namespace {

/// The limits are checked at this interval, because a check at every instruction would be slow.
constexpr int kInstructionsPerCheck = 200;
/// An allocation of at least this size triggers a check at the next instruction. See `Allocate`.
constexpr std::size_t kLargeBlockBytes = 65'536;

/// Lua code that runs before any script. It removes every library function that could break the
/// sandbox: those that reach outside it, those that catch the error that stops a script (pcall),
/// and those that can run for long where no instruction is counted (metatables, patterns,
/// string.rep).
///
/// For the last reason, it also rewrites table.insert and table.remove in Lua, and makes table.sort
/// call Lua for each comparison. The fixed seed makes math.random repeatable.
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

/// Compiles and runs `source`. Mode "t" refuses bytecode, which Lua does not verify. The "=" makes
/// Lua use `name` unchanged in its messages.
void LoadAndRun(lua_State* lua, std::string_view source, const std::string& name) {
  if (luaL_loadbufferx(lua, source.data(), source.size(), ("=" + name).c_str(), "t") != LUA_OK)
    lua_error(lua);
  lua_call(lua, 0, 1);
}

}  // namespace

Sandbox::Sandbox(std::string name, ReserveMemory reserve)
    : name_(std::move(name)),
      reserve_(std::move(reserve)),
      lua_(lua_newstate(Allocate, this), lua_close) {
  if (!lua_) throw std::bad_alloc();
  lua_sethook(lua_.get(), CheckLimits, LUA_MASKCOUNT, kInstructionsPerCheck);
  Run(100'000, [](lua_State* lua) {
    luaL_requiref(lua, "_G", luaopen_base, 1);
    luaL_requiref(lua, "math", luaopen_math, 1);
    luaL_requiref(lua, "string", luaopen_string, 1);
    luaL_requiref(lua, "table", luaopen_table, 1);
    LoadAndRun(lua, kPrelude, "table");
  });
}

void Sandbox::Run(std::uint64_t instructions, const std::function<void(lua_State*)>& body) {
  instruction_limit_ = instructions;
  instructions_used_ = 0;
  line_ = 0;
  deadline_ = std::chrono::steady_clock::now() + kMaxTime;
  cpu_at_start_ = std::clock();
  body_ = &body;

  lua_State* lua = lua_.get();
  lua_settop(lua, 0);
  // This message handler records the line of an error. It runs before Lua unwinds the stack.
  lua_pushcfunction(lua, [](lua_State* failed) {
    FromState(failed).line_ = FromState(failed).CurrentLine();
    return 1;
  });
  lua_pushcfunction(lua, CallBody);
  const int status = lua_pcall(lua, 0, 0, 1);
  if (status == LUA_OK) return;

  std::string cause =
      lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "an error that is not text";
  if (status == LUA_ERRMEM)
    cause = fmt::format("needs more than its {} MiB of memory", kMaxBytes >> 20);
  // Lua cuts a long name short in its messages.
  if (cause.starts_with(name_.substr(0, LUA_IDSIZE - 1) + ":"))
    cause.replace(0, std::min<std::size_t>(name_.size(), LUA_IDSIZE - 1), name_);
  if (cause.starts_with(name_ + ":")) throw std::invalid_argument(cause);
  throw std::invalid_argument(line_ > 0 ? fmt::format("{}:{}: {}", name_, line_, cause)
                                        : fmt::format("{}: {}", name_, cause));
}

void Sandbox::Evaluate(const std::string& source) { LoadAndRun(lua_.get(), source, name_); }

void Sandbox::CheckLimits(lua_State* lua, lua_Debug* /*event*/) {
  Sandbox& self = FromState(lua);
  self.line_ = self.CurrentLine();
  self.instructions_used_ += kInstructionsPerCheck;
  // `Allocate` may have shortened the interval to one instruction, so it is restored.
  lua_sethook(lua, CheckLimits, LUA_MASKCOUNT, kInstructionsPerCheck);
  if (self.instructions_used_ > self.instruction_limit_) {
    lua_pushfstring(lua, "stopped after %I instructions; does a loop never end?",
                    static_cast<lua_Integer>(self.instruction_limit_));
  } else if (self.OutOfTime()) {
    lua_pushfstring(lua, "stopped after %d seconds", static_cast<int>(kMaxTime.count()));
  } else {
    return;
  }
  lua_error(lua);
}

// Lua may be in the middle of moving its stack when it calls this, so the current line cannot be
// read here, and Lua calls no message handler when memory runs out. Setting a hook is safe at any
// time. A large allocation therefore sets the hook to run at the next instruction, where it records
// the line for a later memory error.
void* Sandbox::Allocate(void* sandbox, void* block, std::size_t old_size, std::size_t new_size) {
  Sandbox& self = *static_cast<Sandbox*>(sandbox);
  // For a new block, Lua passes the type of the object in `old_size`, and not a size.
  const std::size_t other_bytes = self.bytes_ - (block == nullptr ? 0 : old_size);
  if (new_size > kMaxBytes - other_bytes) return nullptr;
  if (new_size >= kLargeBlockBytes) lua_sethook(self.lua_.get(), CheckLimits, LUA_MASKCOUNT, 1);
  // Half as much again is reserved, for the heap's own book-keeping and its gaps.
  self.reserve_((other_bytes + new_size) * 3 / 2);
  void* moved = nullptr;
  if (new_size == 0) {
    std::free(block);
  } else {
    moved = std::realloc(block, new_size);
    if (moved == nullptr) return nullptr;
  }
  self.bytes_ = other_bytes + new_size;
  return moved;
}

Sandbox& Sandbox::FromState(lua_State* lua) {
  void* sandbox = nullptr;
  lua_getallocf(lua, &sandbox);
  return *static_cast<Sandbox*>(sandbox);
}

int Sandbox::CallBody(lua_State* lua) {
  (*FromState(lua).body_)(lua);
  return 0;
}

// Reading the processor time is a system call, so the clock on the wall is asked first.
bool Sandbox::OutOfTime() const {
  return std::chrono::steady_clock::now() > deadline_ &&
         std::clock() - cpu_at_start_ > kMaxTime.count() * CLOCKS_PER_SEC;
}

int Sandbox::CurrentLine() const {
  lua_Debug frame{};
  // The innermost calls may be in C or in the prelude, so a few callers are searched as well.
  for (int level = 0; level < 6 && lua_getstack(lua_.get(), level, &frame) != 0; ++level) {
    lua_getinfo(lua_.get(), "Sl", &frame);
    if (frame.currentline > 0 && name_ == std::string_view(frame.source).substr(1))
      return frame.currentline;
  }
  return 0;
}

}  // namespace dotlight::effects
