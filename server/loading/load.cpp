#include "server/loading/load.h"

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

void LoadQueue::Add(const Load& load) {
  if (load.task_->begun || load.task_->last_queue.exchange(this) == this) return;
  queue_.Add([this, weak = std::weak_ptr(load.task_)](const std::stop_token& stop) {
    const auto task = weak.lock();
    if (!task) return;
    const std::stop_callback cancel(stop, [&] { task->stop.request_stop(); });
    task->Run();
    finished_.Notify();
  });
}

}  // namespace dotlight::loading
