#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/io_context.hpp>

#include <array>
#include <functional>
#include <mutex>
#include <string_view>

#include "server/api/auth/access_policy.h"
#include "server/api/controller/controller.h"
#include "server/api/wled/device.h"

namespace dotlight::api {

/// The objects that all HTTP and WebSocket connections of one port share.
class HttpContext {
 public:
  HttpContext(Controller& api, const AccessPolicy& access, wled::Device* device)
      : controller(api), policy(access), wled(device) {}
  /// Drops all connections. Their thread must have ended.
  ~HttpContext();

  /// Runs `job` on a thread for calls to `method`, because a call may wait for the disk and must
  /// not delay the frames of WebSockets. The caller must keep `job` alive until it has finished.
  boost::asio::awaitable<void> Offload(std::string_view method, const std::function<void()>& job);

  /// Runs `job` on the connections' thread, unless the connections are being dropped. Any thread
  /// may call this.
  void Post(std::function<void()> job);

  boost::asio::io_context& io() { return io_; }

  Controller& controller;
  const AccessPolicy& policy;
  /// On WLED's port this is its device, and nothing of the API is served. Otherwise it is null.
  wled::Device* wled;

 private:
  std::mutex closing_mutex_;
  bool closing_ = false;
  boost::asio::io_context io_{1};
  /// The threads for each value of `CallKind`.
  std::array<WorkQueue, 5> calls_{
      {{"http", 3}, {"http", 32}, {"http", 1}, {"http", 1}, {"http", wled != nullptr ? 2U : 12U}}};
};

}  // namespace dotlight::api
