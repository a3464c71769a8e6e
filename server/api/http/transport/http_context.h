#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <functional>
#include <span>
#include <string_view>

#include "server/api/auth/access_policy.h"
#include "server/api/http/routes.h"
#include "server/api/wled/device.h"
#include "server/control/controller.h"

namespace dotlight::api {

/// The objects that all HTTP and WebSocket connections share.
struct HttpContext {
  control::Controller& controller;
  const AccessPolicy& policy;
  /// The threads for each value of `CallKind`.
  std::span<boost::asio::thread_pool, 4> threads;
  /// On WLED's port this is its device, and nothing of the API is served. Otherwise it is null.
  wled::Device* wled = nullptr;

  /// Runs `job` on a thread for calls to `method`, because a call may wait for the disk and must
  /// not delay the frames of WebSockets. The caller must keep `job` alive until it has finished.
  [[nodiscard]] boost::asio::awaitable<void> Offload(std::string_view method,
                                                     const std::function<void()>& job) const {
    return boost::asio::co_spawn(threads[static_cast<std::size_t>(KindOf(method))], Work(job),
                                 boost::asio::use_awaitable);
  }

 private:
  static boost::asio::awaitable<void> Work(const std::function<void()>& job) {
    job();
    co_return;
  }
};

}  // namespace dotlight::api
