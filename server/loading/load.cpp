#include "server/loading/load.h"

#include <pthread.h>

#include <algorithm>
#include <new>
#include <utility>

namespace dotlight::loading {
namespace {

constexpr std::chrono::seconds kRetryPause{5};

}  // namespace

Load::Load(Job job) : task_(std::make_shared<Task>()) { task_->job = std::move(job); }

const Loaded& Load::Get() const {
  const std::optional<Loaded>& result = task_->result;
  if (!result) std::rethrow_exception(task_->error);
  return *result;
}

void Load::Task::Run() {
  if (begun.exchange(true)) return;
  try {
    result.emplace(job(stop.get_token()));
  } catch (const MemoryShortage& shortage) {
    missing_bytes = shortage.needed();
    error = std::current_exception();
  } catch (const HostFailure&) {
    retry_at = std::chrono::steady_clock::now() + kRetryPause;
    error = std::current_exception();
  } catch (const std::bad_alloc&) {
    retry_at = std::chrono::steady_clock::now() + kRetryPause;
    error = std::make_exception_ptr(HostFailure(kOutOfMemory));
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  job = nullptr;
  done = true;
}

LoadQueue::LoadQueue(ChangeSignal& finished)
    : thread_([this, &finished](const std::stop_token& stop) {
        pthread_setname_np(pthread_self(), "loading");
        while (const auto task = Next(stop)) {
          const std::stop_callback cancel(stop, [&] { task->stop.request_stop(); });
          task->Run();
          finished.Notify();
        }
      }) {}

void LoadQueue::Add(const Load& load) {
  if (load.task_->begun) return;
  const std::scoped_lock lock(mutex_);
  const std::weak_ptr task = load.task_;
  std::erase_if(tasks_, [](const auto& each) { return each.expired(); });
  const auto same = [&](const auto& each) {
    return !each.owner_before(task) && !task.owner_before(each);
  };
  if (std::ranges::none_of(tasks_, same)) tasks_.push_back(task);
  added_.notify_one();
}

std::shared_ptr<Load::Task> LoadQueue::Next(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  std::shared_ptr<Load::Task> task;
  while (!task && added_.wait(lock, stop, [this] { return !tasks_.empty(); }) &&
         !stop.stop_requested()) {
    task = tasks_.front().lock();
    tasks_.pop_front();
  }
  return task;
}

}  // namespace dotlight::loading
