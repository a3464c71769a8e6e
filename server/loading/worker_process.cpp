#include "server/loading/worker_process.h"

#include <fcntl.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <new>
#include <system_error>
#include <utility>

#include "base/memory.h"
#include "server/common/slow_calls.h"

namespace dotlight::loading {
namespace {

/// The memory of a worker that has not yet asked for any.
constexpr std::size_t kWorkerBytes = kMebibyte;

ChildProcess StartWorker(const WorkerPool& pool, Reservation& memory) {
  if (!pool.program) {
    Refuse(ErrorCode::kFailedPrecondition,
           "the program {} was not found beside dotlightd when that started", worker::kProgramName);
  }
  memory.Resize(kWorkerBytes);
  try {
    return ChildProcess::Start(*pool.program, worker::kProgramName);
  } catch (const std::system_error& error) {
    throw HostFailure(
        fmt::format("cannot start {}: {}", worker::kProgramName, error.code().message()));
  }
}

}  // namespace

std::optional<Descriptor> WorkerPool::OpenProgram() {
  std::error_code error;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  for (const char* place : {".", "../libexec/dotlight"}) {
    const int program = open((folder / place / worker::kProgramName).c_str(), O_PATH | O_CLOEXEC);
    if (program >= 0) return Descriptor(program);
  }
  return std::nullopt;
}

WorkerProcess::WorkerProcess(WorkerPool& pool, worker::Job job, const std::stop_token& stop,
                             std::string script, effects::PrintLine print)
    : script_(std::move(script)),
      print_(std::move(print)),
      stop_(stop),
      memory_(pool.budget),
      process_(StartWorker(pool, memory_)),
      on_stop_(stop, [this] { channel().Close(); }) {
  channel().Put(pool.budget.limit(), job);
}

void WorkerProcess::Exchange(const std::function<void(Channel&)>& read) try {
  using worker::Reply;
  channel().Flush();
  for (Reply reply{}; (reply = channel().Take<Reply>()) != Reply::kResult;) {
    if (reply == Reply::kRefusal) throw std::invalid_argument(channel().TakeString());
    if (reply == Reply::kOutOfMemory) throw std::bad_alloc();
    if (reply == Reply::kPrinted) {
      const std::string line = channel().TakeString();
      if (print_) print_(line);
      continue;
    }
    memory_.Resize(kWorkerBytes + held_ + channel().Take<std::size_t>());
    channel().Put(true);
    channel().Flush();
  }
  if (read) read(channel());
} catch (const ChannelClosed&) {
  ThrowEnded();
} catch (const std::bad_alloc&) {
  throw HostFailure(kOutOfMemory);
}

void WorkerProcess::Hold(std::size_t bytes) {
  memory_.Resize(memory_.bytes() + bytes);
  held_ += bytes;
}

Reservation WorkerProcess::Finish() {
  process_.End();
  memory_.Resize(held_);
  return std::move(memory_);
}

void WorkerProcess::ThrowEnded() {
  const int signal = process_.End();
  SlowCalls::ThrowIfStopped(stop_);
  const std::string prefix = script_.empty() ? "" : script_ + ": ";
  if (signal == SIGPROF) {
    const auto limit = script_.empty() ? worker::kMediaTime : worker::kScriptTime;
    Refuse("{}stopped after {} seconds", prefix, limit / std::chrono::seconds(1));
  }
  if (signal == SIGKILL)
    throw HostFailure(prefix + "its process was killed; has the host run out of memory?");
  Refuse("{}its process has failed: {}", prefix, signal == 0 ? "see the log" : sigdescr_np(signal));
}

}  // namespace dotlight::loading
