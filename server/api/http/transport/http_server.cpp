#include "server/api/http/transport/http_server.h"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include <array>
#include <thread>

#include "server/api/http/transport/http_session.h"
#include "server/api/limits.h"

namespace dotlight::api {

class HttpServer::Impl {
 public:
  Impl(control::Controller& controller, const AccessPolicy& policy, Listener& listener,
       wled::Device* wled)
      : call_threads_{Pool(wled != nullptr ? 1 : 3), Pool(1), Pool(1),
                      Pool(wled != nullptr ? 2 : 12)},
        context_{controller, policy, call_threads_, wled},
        serving_([this](const std::stop_token& stop) {
          const auto until_stopped = boost::asio::make_work_guard(io_);
          const std::stop_callback wake(stop, [this] { io_.stop(); });
          io_.run();
        }),
        accepting_([this, &listener](const std::stop_token& stop) {
          listener.Run(stop, [this](int socket, bool accepted) { OnConnection(socket, accepted); });
        }) {}

 private:
  void OnConnection(int descriptor, bool accepted) {
    Connection::Socket socket(io_);
    boost::system::error_code error;
    if (accepted || refusing_ < kMaxConnections) {
      // NOLINTNEXTLINE(bugprone-unused-return-value): it is `error` again
      socket.assign(boost::asio::ip::tcp::v4(), descriptor, error);
    }
    if (!socket.is_open()) {
      close(descriptor);
      return;
    }
    if (!accepted) ++refusing_;
    // A failure of the connection ends its coroutine with an exception, which need not be reported.
    boost::asio::co_spawn(io_, ServeHttp(context_, Connection(std::move(socket)), accepted),
                          [this, accepted](const std::exception_ptr& /*error*/) {
                            if (!accepted) --refusing_;
                          });
  }

  /// The number of refused connections that are still being sent their error response.
  std::atomic<std::size_t> refusing_ = 0;
  boost::asio::io_context io_{1};
  using Pool = boost::asio::thread_pool;
  std::array<Pool, 4> call_threads_;
  HttpContext context_;
  std::jthread serving_;
  std::jthread accepting_;
};

HttpServer::HttpServer(control::Controller& controller, const AccessPolicy& policy,
                       Listener& listener, wled::Device* wled)
    : impl_(std::make_unique<Impl>(controller, policy, listener, wled)) {}

HttpServer::~HttpServer() = default;

}  // namespace dotlight::api
