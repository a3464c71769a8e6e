#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <functional>

#include "server/api/auth/access_policy.h"
#include "server/api/http/routes.h"
#include "server/control/controller.h"

namespace dotlight::api {

/// The objects that all HTTP and WebSocket connections share.
struct HttpContext {
  control::Controller& controller;
  const AccessPolicy& policy;
  boost::asio::thread_pool& workers;

  /// Runs `job` on a worker thread, because a method may wait for the disk and must not delay the
  /// frames of WebSockets. The caller must keep `job` alive until it has finished.
  [[nodiscard]] boost::asio::awaitable<void> Offload(const std::function<void()>& job) const {
    return boost::asio::co_spawn(workers, Work(job), boost::asio::use_awaitable);
  }

 private:
  static boost::asio::awaitable<void> Work(const std::function<void()>& job) {
    job();
    co_return;
  }
};

}  // namespace dotlight::api
