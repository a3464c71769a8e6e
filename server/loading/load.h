#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "base/change_signal.h"
#include "effects/picture.h"
#include "effects/script.h"
#include "server/loading/memory_budget.h"

namespace dotlight::loading {

/// The result of a load: a picture, a script, or neither if a show was only checked.
struct Loaded {
  Reservation memory;
  std::unique_ptr<effects::Picture> picture{};
  std::unique_ptr<const effects::Script> script{};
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

  /// If the load has failed for a reason that may pass, returns how much memory must be free for
  /// another try.
  [[nodiscard]] std::optional<std::size_t> retry_needs() const {
    return done() ? task_->retry_needs : std::nullopt;
  }

 private:
  friend class LoadQueue;

  /// The part of a load that its queue shares.
  struct Task {
    void Run();

    Job job;
    std::stop_source stop;
    std::atomic<bool> begun = false;
    std::atomic<bool> done = false;  ///< The members below are fixed once this is set.
    std::optional<Loaded> result;
    std::exception_ptr error;
    std::optional<std::size_t> retry_needs;
  };

  std::shared_ptr<Task> task_;
};

using LoadPtr = std::shared_ptr<const Load>;

/// Runs loads one at a time, on a thread of its own. Any thread may add one.
class LoadQueue {
 public:
  /// `finished` is notified after each load, and must outlive the queue.
  explicit LoadQueue(ChangeSignal& finished);

  /// A load may be added to several queues. It runs in the one that reaches it first.
  void Add(const Load& load);

 private:
  std::shared_ptr<Load::Task> Next(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any added_;
  std::deque<std::weak_ptr<Load::Task>> tasks_;
  std::jthread thread_;
};

}  // namespace dotlight::loading
