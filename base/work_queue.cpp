#include "base/work_queue.h"

#include <pthread.h>

#include <system_error>
#include <utility>

namespace dotlight {

WorkQueue::~WorkQueue() {
  stop_.request_stop();
  std::unique_lock lock(mutex_);
  changed_.notify_all();
  changed_.wait(lock, [this] { return threads_.empty(); });
}

void WorkQueue::Add(Job job) {
  const std::scoped_lock lock(mutex_);
  if (jobs_.size() >= idle_ && threads_.size() < max_threads_) {
    const auto self = threads_.emplace(threads_.end());
    try {
      *self = std::jthread([this, self] { Work(self); });
    } catch (const std::system_error&) {
      threads_.erase(self);
      if (threads_.empty()) throw;
    }
  }
  jobs_.push_back(std::move(job));
  changed_.notify_one();
}

// A thread waits a moment for the next job, because jobs often come in bursts.
void WorkQueue::Work(Threads::iterator self) {
  pthread_setname_np(pthread_self(), name_);
  std::unique_lock lock(mutex_);
  while (true) {
    ++idle_;
    changed_.wait_for(lock, std::chrono::seconds(1),
                      [this] { return !jobs_.empty() || stop_.stop_requested(); });
    --idle_;
    if (jobs_.empty() || stop_.stop_requested()) break;
    Job job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    std::exchange(job, nullptr)(stop_.get_token());
    lock.lock();
  }
  ended_ = std::move(*self);
  threads_.erase(self);
  changed_.notify_all();
}

}  // namespace dotlight
