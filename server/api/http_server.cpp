#include "server/api/http_server.h"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include <thread>

#include "server/api/http_session.h"
#include "server/api/limits.h"

namespace dotlight::api {

class HttpServer::Impl {
 public:
  Impl(control::Controller& controller, const Gate& gate, Listener& listener)
      : site_{controller, gate, workers_},
        serving_([this](const std::stop_token& stop) {
          const auto until_stopped = boost::asio::make_work_guard(io_);
          const std::stop_callback wake(stop, [this] { io_.stop(); });
          io_.run();
        }),
        accepting_([this, &listener](const std::stop_token& stop) {
          listener.Run(stop, [this](int socket, bool welcome) { Take(socket, welcome); });
        }) {}

 private:
  void Take(int descriptor, bool welcome) {
    Connection::Socket socket(io_);
    boost::system::error_code error;
    if (welcome || turning_away_ < kMaxConnections) {
      // NOLINTNEXTLINE(bugprone-unused-return-value): it is `error` again
      socket.assign(boost::asio::ip::tcp::v4(), descriptor, error);
    }
    if (!socket.is_open()) {
      close(descriptor);
      return;
    }
    if (!welcome) ++turning_away_;
    // A failure of the connection ends its coroutine with an exception, which nobody needs to hear
    // of.
    boost::asio::co_spawn(io_, ServeHttp(site_, Connection(std::move(socket)), welcome),
                          [this, welcome](const std::exception_ptr& /*error*/) {
                            if (!welcome) --turning_away_;
                          });
  }

  std::atomic<std::size_t> turning_away_ = 0;
  boost::asio::io_context io_{1};
  boost::asio::thread_pool workers_{4};
  Site site_;
  std::jthread serving_;
  std::jthread accepting_;
};

HttpServer::HttpServer(control::Controller& controller, const Gate& gate, Listener& listener)
    : impl_(std::make_unique<Impl>(controller, gate, listener)) {}

HttpServer::~HttpServer() = default;

}  // namespace dotlight::api
