#include "server/inputs/net/epoll.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace dotlight::inputs {

Epoll::Epoll()
    : epoll_(epoll_create1(EPOLL_CLOEXEC)), wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  Add(wake_, this);
}

void Epoll::Add(const Descriptor& descriptor, void* key) {
  epoll_event event{.events = EPOLLIN, .data = {.ptr = key}};
  if (epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, descriptor.get(), &event) != 0)
    throw std::system_error(errno, std::generic_category());
}

std::span<void* const> Epoll::Wait(Duration timeout) {
  using namespace std::chrono;
  std::array<epoll_event, std::tuple_size_v<decltype(ready_)>> events;
  const auto rounded = ceil<milliseconds>(std::clamp<Duration>(timeout, {}, hours(1)));
  const int count =
      epoll_wait(epoll_.get(), events.data(), events.size(), static_cast<int>(rounded.count()));
  auto end = ready_.begin();
  for (const epoll_event& event :
       std::span(events).first(static_cast<std::size_t>(std::max(count, 0)))) {
    if (eventfd_t wakes = 0; event.data.ptr == this) {
      eventfd_read(wake_.get(), &wakes);
    } else {
      *end++ = event.data.ptr;
    }
  }
  return {ready_.begin(), end};
}

void Epoll::Wake() const { eventfd_write(wake_.get(), 1); }

}  // namespace dotlight::inputs
