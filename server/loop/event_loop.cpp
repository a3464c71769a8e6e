#include "server/loop/event_loop.h"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <fcntl.h>
#include <pthread.h>
#include <spdlog/spdlog.h>

#include <future>
#include <thread>
#include <utility>

namespace dotlight {
namespace {

namespace asio = boost::asio;

// The host may have refused memory or a thread, which can pass.
Duration RunLogged(const Task& task) try { return task(); } catch (const std::exception& failure) {
  spdlog::error("a task has failed, and is tried again: {}", failure.what());
  return std::chrono::seconds(1);
}

/// Returns a handler that calls `function` with the object, unless that has gone or the wait was
/// cancelled.
template <typename T, typename Function>
auto IfAlive(std::weak_ptr<T> weak, Function function) {
  return [weak = std::move(weak), function](boost::system::error_code error = {}) {
    if (const auto object = weak.lock(); object && !error) function(*object);
  };
}

struct Reader : std::enable_shared_from_this<Reader> {
  Reader(asio::io_context& io, const Descriptor& original, Task on_readable)
      : descriptor(io, fcntl(original.get(), F_DUPFD_CLOEXEC, 0)),
        pause(io),
        task(std::move(on_readable)) {}

  void Wait() {
    descriptor.async_wait(asio::posix::descriptor_base::wait_read,
                          IfAlive(weak_from_this(), std::mem_fn(&Reader::Read)));
  }

  void Read() {
    pause.expires_after(RunLogged(task));
    pause.async_wait(IfAlive(weak_from_this(), std::mem_fn(&Reader::Wait)));
  }

  asio::posix::stream_descriptor descriptor;
  asio::steady_timer pause;
  Task task;
};

}  // namespace

struct EventLoop::Impl {
  asio::io_context io{1};
  std::jthread thread{[this](const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "events");
    const auto until_stopped = asio::make_work_guard(io);
    const std::stop_callback wake(stop, [this] { io.stop(); });
    io.run();
  }};
};

EventLoop::EventLoop() : impl_(std::make_unique<Impl>()) {}
EventLoop::~EventLoop() = default;

void EventLoop::Run(const std::function<void()>& function) {
  if (impl_->io.get_executor().running_in_this_thread()) {
    function();
    return;
  }
  std::promise<void> done;
  const std::future<void> finished = done.get_future();
  std::exception_ptr failure;
  asio::post(impl_->io, [&, done = std::move(done)]() mutable {
    try {
      function();
    } catch (...) {
      failure = std::current_exception();
    }
    done.set_value();
  });
  finished.wait();
  if (failure) std::rethrow_exception(failure);
}

Subscription EventLoop::WhenReadable(const Descriptor& descriptor, Task task) {
  auto reader = std::make_shared<Reader>(impl_->io, descriptor, std::move(task));
  Run([&] { reader->Wait(); });
  return EndedBy([this, owned = std::move(reader)]() mutable { Run([&] { owned.reset(); }); });
}

struct Timer::State : std::enable_shared_from_this<State> {
  State(asio::io_context& io, Task on_time)
      : timer(io, TimePoint::max()), task(std::move(on_time)) {}

  void RunIn(Duration time) {
    const TimePoint now = std::chrono::steady_clock::now();
    if (time >= timer.expiry() - now) return;
    timer.expires_at(now + time);
    timer.async_wait(IfAlive(weak_from_this(), [](State& self) {
      self.timer.expires_at(TimePoint::max());
      self.RunIn(RunLogged(self.task));
    }));
  }

  asio::steady_timer timer;
  Task task;
};

Timer::Timer(EventLoop& loop, Task task)
    : loop_(loop),
      state_(std::make_shared<State>(loop.impl_->io, std::move(task))),
      weak_(state_) {}

// NOLINTNEXTLINE(bugprone-exception-escape): `Run` throws only what its function throws
Timer::~Timer() {
  loop_.Run([this] { state_.reset(); });
}

void Timer::RunIn(Duration time) const {
  asio::post(loop_.impl_->io, IfAlive(weak_, [time](State& state) { state.RunIn(time); }));
}

BackgroundTimer::BackgroundTimer(EventLoop& loop, const char* name, Task task)
    : loop_(loop),
      task_(std::move(task)),
      queue_(std::make_unique<WorkQueue>(name, 1)),
      timer_(loop, [this] {
        if (!queue_ || queued_.exchange(true)) return kNever;
        try {
          queue_->Add([this](const std::stop_token& /*stop*/) {
            queued_ = false;
            RunIn(RunLogged(task_));
          });
        } catch (const std::exception&) {
          queued_ = false;
          throw;
        }
        return kNever;
      }) {}

// The timer uses the queue, and the queue's job uses the timer. So the queue is first taken out of
// the timer's reach, and then waits for its job.
BackgroundTimer::~BackgroundTimer() {
  loop_.Call([this] { return std::move(queue_); }).reset();
}

}  // namespace dotlight
