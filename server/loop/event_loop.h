#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>

#include "base/clock.h"
#include "base/descriptor.h"
#include "base/subscription.h"
#include "base/work_queue.h"

namespace dotlight {

/// Work that is done again and again. It returns the time until its next run, or `kNever`. If it
/// throws, that is logged and it runs again a second later.
using Task = std::function<Duration()>;

/// The thread on which the daemon's state lives, so that this state needs no locks. What runs on it
/// must not wait for a disk, a chip, a client or another thread. Any thread may call the methods.
class EventLoop {
 public:
  EventLoop();
  ~EventLoop();

  /// Runs `function` on the loop, and returns its result or throws what it has thrown.
  template <typename Function>
  auto Call(Function function) {
    if constexpr (std::is_void_v<decltype(function())>) {
      Run(std::ref(function));
    } else {
      std::optional<decltype(function())> result;
      Run([&] { result.emplace(function()); });
      return *std::move(result);  // NOLINT(bugprone-unchecked-optional-access): `Run` has set it
    }
  }

  /// Runs `task` on the loop whenever `descriptor` can be read, after the pause that it has asked
  /// for.
  [[nodiscard]] Subscription WhenReadable(const Descriptor& descriptor, Task task);

 private:
  friend class Timer;

  void Run(const std::function<void()>& function);

  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Runs a task on the loop when that is asked for. After the timer is destroyed, the task is not
/// running and will not run again. Any thread may call the methods, and they do not block.
class Timer {
 public:
  /// `loop` must outlive the timer.
  Timer(EventLoop& loop, Task task);
  ~Timer();
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;

  /// Runs the task after `time`, unless it is already due sooner.
  void RunIn(Duration time) const;
  void RunSoon() const { RunIn({}); }

 private:
  struct State;

  EventLoop& loop_;
  std::shared_ptr<State>
      state_;  ///< Only the loop uses this pointer, so that it can end the timer.
  std::weak_ptr<State> weak_;
};

/// Acts as `Timer`, for a task that may block. The task runs on a thread that exists only for that
/// time. All requests that come during a run share the next run.
class BackgroundTimer {
 public:
  BackgroundTimer(EventLoop& loop, const char* name, Task task);
  ~BackgroundTimer();

  void RunIn(Duration time) const { timer_.RunIn(time); }

 private:
  EventLoop& loop_;
  Task task_;
  std::atomic<bool> queued_ = false;
  std::unique_ptr<WorkQueue> queue_;
  Timer timer_;
};

}  // namespace dotlight
