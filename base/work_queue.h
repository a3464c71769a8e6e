#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <list>
#include <mutex>
#include <stop_token>
#include <thread>

namespace dotlight {

/// Runs jobs that may block, in the order of their arrival. Its threads exist only while there is
/// work. Destroying the queue drops the jobs that wait, and waits for those that run.
class WorkQueue {
 public:
  /// A job must not throw. A stop is requested on its token when the queue is destroyed.
  using Job = std::function<void(const std::stop_token&)>;

  /// `name` is the name of the threads.
  WorkQueue(const char* name, std::size_t max_threads) : name_(name), max_threads_(max_threads) {}
  ~WorkQueue();

  /// Adds a job. Any thread may call this. Throws `std::system_error` if the job needs a thread and
  /// the host refuses one.
  void Add(Job job);

 private:
  using Threads = std::list<std::jthread>;

  void Work(Threads::iterator self);

  const char* name_;
  std::size_t max_threads_;
  std::stop_source stop_;

  std::mutex mutex_;  ///< This mutex guards the members below.
  std::condition_variable changed_;
  std::deque<Job> jobs_;
  std::size_t idle_ = 0;
  Threads threads_;
  std::jthread ended_;  ///< The thread that has ended last. The next one to end joins it.
};

}  // namespace dotlight
