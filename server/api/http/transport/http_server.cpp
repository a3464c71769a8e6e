#include "server/api/http/transport/http_server.h"

#include <boost/asio/co_spawn.hpp>

#include <thread>

#include "server/api/http/transport/http_session.h"
#include "server/api/limits.h"

namespace dotlight::api {

class HttpServer::Impl {
 public:
  Impl(Controller& controller, const AccessPolicy& policy, const Listener& listener,
       wled::Device* wled)
      : context_(controller, policy, wled),
        serving_([&io = context_.io()](const std::stop_token& stop) {
          pthread_setname_np(pthread_self(), "connections");
          const auto until_stopped = boost::asio::make_work_guard(io);
          const std::stop_callback wake(stop, [&] { io.stop(); });
          io.run();
        }),
        accepting_(listener.Serve(controller.loop(), std::bind_front(&Impl::OnConnection, this))) {}

 private:
  void OnConnection(int descriptor, bool accepted) {
    Connection::Socket socket(context_.io());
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
    boost::asio::co_spawn(context_.io(),
                          ServeHttp(context_, Connection(std::move(socket)), accepted),
                          [this, accepted](const std::exception_ptr& /*error*/) {
                            if (!accepted) --refusing_;
                          });
  }

  /// The number of refused connections that are still being sent their error response.
  std::atomic<std::size_t> refusing_ = 0;
  HttpContext context_;
  std::jthread serving_;
  Subscription accepting_;
};

HttpServer::HttpServer(Controller& controller, const AccessPolicy& policy, const Listener& listener,
                       wled::Device* wled)
    : impl_(std::make_unique<Impl>(controller, policy, listener, wled)) {}

HttpServer::~HttpServer() = default;

}  // namespace dotlight::api
