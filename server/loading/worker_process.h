#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>

#include "base/child_process.h"
#include "server/loading/memory_budget.h"
#include "server/worker/protocol.h"

namespace dotlight::loading {

/// What is needed to start a worker process.
struct WorkerPool {
  /// Finds the worker's program beside the daemon, or in `libexec/dotlight` above it. The file is
  /// kept open, so an upgrade does not give a running daemon the workers of another version.
  static std::optional<Descriptor> OpenProgram();

  std::optional<Descriptor> program;
  MemoryBudget budget;
};

/// The daemon's side of one worker process, which is killed on destruction. One thread at a time
/// may use it.
///
/// A fault in the user's file throws `std::invalid_argument`. Too little memory, a requested stop
/// and a worker that cannot be started throw `ApiError`.
class WorkerProcess {
 public:
  /// Starts a worker for `job`. The caller then puts the job's values into `channel`. A request on
  /// `stop` makes any call throw at once. `script` is the file name for messages, if the job is
  /// about a script. `print` gets what that prints.
  WorkerProcess(WorkerPool& pool, worker::Job job, const std::stop_token& stop,
                std::string script = "", effects::PrintLine print = {});

  Channel& channel() { return process_.channel(); }

  /// Sends what has been put into the channel, and waits for the next result. Then it calls `read`
  /// to take the result's values.
  void Exchange(const std::function<void(Channel&)>& read = nullptr);

  /// Adds memory that the daemon holds for this job to the job's reservation.
  void Hold(std::size_t bytes);

  /// Ends the process, and returns the reservation for the memory that is held.
  Reservation Finish();

 private:
  [[noreturn]] void ThrowEnded();

  std::string script_;
  effects::PrintLine print_;
  std::stop_token stop_;
  std::size_t held_ = 0;
  Reservation memory_;
  ChildProcess process_;
  std::stop_callback<std::function<void()>> on_stop_;
};

}  // namespace dotlight::loading
