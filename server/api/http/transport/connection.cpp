#include "server/api/http/transport/connection.h"

#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <poll.h>

#include <utility>

namespace dotlight::api {

namespace asio = boost::asio;

struct Connection::State {
  explicit State(Socket connected) : socket(std::move(connected)), timer(socket.get_executor()) {}

  void Close() {
    boost::system::error_code closed;
    socket.close(closed);  // NOLINT(bugprone-unused-return-value): it is `closed` again
  }

  Socket socket;
  asio::steady_timer timer;
  std::unique_ptr<asio::ssl::stream<Socket&>> tls;
};

Connection::Connection(Socket socket) : state_(std::make_shared<State>(std::move(socket))) {}

Connection::~Connection() {
  if (state_) Close();
}

asio::awaitable<bool> Connection::StartTls(const Tls& tls) {
  constexpr char kHandshakeRecord = 0x16;
  char first = 0;
  co_await socket().async_receive(asio::buffer(&first, 1), Socket::message_peek,
                                  asio::use_awaitable);
  if (first != kHandshakeRecord) co_return false;
  state_->tls = std::make_unique<asio::ssl::stream<Socket&>>(socket(), SSL_new(tls.context()));
  co_await state_->tls->async_handshake(asio::ssl::stream_base::server, asio::use_awaitable);
  co_return true;
}

void Connection::SetTimeout(Duration time) {
  state_->timer.expires_after(time);
  state_->timer.async_wait([weak = std::weak_ptr(state_)](boost::system::error_code cancelled) {
    if (const auto state = weak.lock(); state && !cancelled) state->Close();
  });
}

void Connection::CancelTimeout() { state_->timer.cancel(); }

Connection::Socket& Connection::socket() const { return state_->socket; }

bool Connection::peer_closed() const {
  pollfd request{.fd = socket().native_handle(), .events = POLLRDHUP, .revents = 0};
  return !socket().is_open() || poll(&request, 1, 0) > 0;
}

void Connection::Close() const { state_->Close(); }

// A TLS operation uses its stream until it ends, so each operation keeps the state alive.
void Connection::Read(const std::vector<asio::mutable_buffer>& buffers, Done done) {
  if (!state_->tls) {
    socket().async_read_some(buffers, std::move(done));
    return;
  }
  state_->tls->async_read_some(buffers, Done([state = state_, done = std::move(done)](
                                                 auto error, auto size) { done(error, size); }));
}

void Connection::Write(const std::vector<asio::const_buffer>& buffers, Done done) {
  if (!state_->tls) {
    socket().async_write_some(buffers, std::move(done));
    return;
  }
  state_->tls->async_write_some(buffers, Done([state = state_, done = std::move(done)](
                                                  auto error, auto size) { done(error, size); }));
}

}  // namespace dotlight::api
