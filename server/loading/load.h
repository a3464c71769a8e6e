#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <optional>

#include "base/change_signal.h"
#include "base/work_queue.h"
#include "effects/picture.h"
#include "effects/script.h"
#include "effects/text/text_line.h"
#include "server/loading/memory_budget.h"

namespace dotlight::loading {

/// The result of a load: a picture, a script, a line of text, or none of them if a show was only
/// checked.
struct Loaded {
  Reservation memory;
  std::unique_ptr<effects::Picture> picture{};
  std::unique_ptr<const effects::Script> script{};
  std::unique_ptr<const effects::TextLine> text{};
};

/// A file that is being loaded on another thread, and then the result. Destroying the load stops
/// that work, or frees the result. Any thread may call the methods.
class Load {
 public:
  using Job = std::function<Loaded(const std::stop_token&)>;

  explicit Load(Job job);
  ~Load() { task_->stop.request_stop(); }
  Load(const Load&) = delete;
  Load& operator=(const Load&) = delete;

  [[nodiscard]] bool done() const { return task_->done; }
  [[nodiscard]] bool succeeded() const { return done() && task_->result; }

  /// Returns the result of a load that is done, or throws what its job has thrown.
  [[nodiscard]] const Loaded& Get() const;

  /// Returns how much memory the result holds.
  [[nodiscard]] std::size_t bytes() const { return succeeded() ? Get().memory.bytes() : 0; }

  /// Returns how much memory the load needs, if it has failed because the budget had too little.
  /// Otherwise it returns 0.
  [[nodiscard]] std::size_t missing_bytes() const { return done() ? task_->missing_bytes : 0; }

  /// Returns whether the load has failed for a reason that may pass.
  [[nodiscard]] bool failed_for_now() const {
    return missing_bytes() > 0 || (done() && task_->retry_at != TimePoint::max());
  }

  /// Returns whether the load has failed because of the host, and long enough ago for another try.
  [[nodiscard]] bool retry_due() const {
    return done() && std::chrono::steady_clock::now() >= task_->retry_at;
  }

 private:
  friend class LoadQueue;

  /// The part of a load that its queue shares.
  struct Task {
    void Run();

    Job job;
    std::stop_source stop;
    std::atomic<const void*> last_queue = nullptr;
    std::atomic<bool> begun = false;
    std::atomic<bool> done = false;  ///< The members below are fixed once this is set.
    std::optional<Loaded> result;
    std::exception_ptr error;
    std::size_t missing_bytes = 0;
    TimePoint retry_at = TimePoint::max();
  };

  std::shared_ptr<Task> task_;
};

using LoadPtr = std::shared_ptr<const Load>;

/// Runs loads one at a time, on a thread of its own. Any thread may add one.
class LoadQueue {
 public:
  /// `finished` is notified after each load, and must outlive the queue.
  explicit LoadQueue(ChangeSignal& finished) : finished_(finished) {}

  /// A load may be added to several queues. It runs in the one that reaches it first.
  void Add(const Load& load);

 private:
  ChangeSignal& finished_;
  WorkQueue queue_{"loading", 1};
};

}  // namespace dotlight::loading
