#include "server/inputs/net/epoll.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace dotlight::inputs {

Epoll::Epoll()
    : epoll_(epoll_create1(EPOLL_CLOEXEC)), wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  AddWakeSource(wake_);
}

void Epoll::Add(const Descriptor& descriptor, void* key) {
  epoll_event event{.events = EPOLLIN, .data = {.ptr = key}};
  if (epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, descriptor.get(), &event) != 0)
    throw std::system_error(errno, std::generic_category());
}

// An edge-triggered eventfd reports each write once, so it never has to be read.
void Epoll::AddWakeSource(const Descriptor& eventfd) {
  epoll_event event{.events = EPOLLIN | EPOLLET, .data = {.ptr = this}};
  if (epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, eventfd.get(), &event) != 0 && errno != EEXIST)
    throw std::system_error(errno, std::generic_category());
}

bool Epoll::Ready() const {
  pollfd request{.fd = epoll_.get(), .events = POLLIN, .revents = 0};
  return poll(&request, 1, 0) > 0;
}

std::span<void* const> Epoll::Wait(Duration timeout) {
  std::array<epoll_event, std::tuple_size_v<decltype(ready_)>> events;
  const timespec time =
      ToTimespec(TimePoint(std::clamp<Duration>(timeout, {}, std::chrono::hours(1))));
  int count = -1;
  if (has_pwait2_) {
    count = epoll_pwait2(epoll_.get(), events.data(), events.size(), &time, nullptr);
    has_pwait2_ = count >= 0 || errno == EINTR;
  }
  if (!has_pwait2_) {
    pollfd request{.fd = epoll_.get(), .events = POLLIN, .revents = 0};
    ppoll(&request, 1, &time, nullptr);
    count = epoll_wait(epoll_.get(), events.data(), events.size(), 0);
  }
  auto end = ready_.begin();
  for (const epoll_event& event :
       std::span(events).first(static_cast<std::size_t>(std::max(count, 0)))) {
    if (event.data.ptr != this) *end++ = event.data.ptr;
  }
  return {ready_.begin(), end};
}

void Epoll::Wake() const { eventfd_write(wake_.get(), 1); }

}  // namespace dotlight::inputs
