#pragma once

#include <boost/asio/async_result.hpp>
#include <boost/asio/awaitable.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/buffers_range.hpp>
#include <boost/beast/core/role.hpp>
#include <boost/beast/websocket/teardown.hpp>

#include <functional>
#include <memory>
#include <vector>

#include "base/clock.h"
#include "server/api/auth/tls.h"

namespace dotlight::api {

/// A TCP connection with or without TLS, as a stream for Beast. One type serves both cases, so that
/// the HTTP and WebSocket code is compiled only once. Its executor must have one thread.
class Connection {
 public:
  using Socket = boost::asio::ip::tcp::socket;

  explicit Connection(Socket socket);
  Connection(Connection&&) = default;
  ~Connection();

  /// Performs the TLS handshake. Returns false, with nothing read, if the client does not begin
  /// one.
  boost::asio::awaitable<bool> StartTls(const Tls& tls);

  /// Arranges for the connection to be closed after `time`. This replaces any earlier timeout.
  void SetTimeout(Duration time);
  void CancelTimeout();

  [[nodiscard]] Socket& socket() const;
  /// Returns whether the client has closed its side, or the socket is closed.
  [[nodiscard]] bool peer_closed() const;
  void Close() const;

  // NOLINTBEGIN(readability-identifier-naming): the names that Asio and Beast look for
  using executor_type = Socket::executor_type;
  [[nodiscard]] executor_type get_executor() const { return socket().get_executor(); }

  template <typename Buffers, typename Token>
  auto async_read_some(const Buffers& buffers, Token&& token) {
    return Start<boost::asio::mutable_buffer>(&Connection::Read, buffers,
                                              std::forward<Token>(token));
  }
  template <typename Buffers, typename Token>
  auto async_write_some(const Buffers& buffers, Token&& token) {
    return Start<boost::asio::const_buffer>(&Connection::Write, buffers,
                                            std::forward<Token>(token));
  }
  friend void beast_close_socket(Connection& connection) { connection.Close(); }
  template <typename Handler>
  friend void async_teardown(boost::beast::role_type role, Connection& connection,
                             Handler&& handler) {
    boost::beast::websocket::async_teardown(role, connection.socket(),
                                            std::forward<Handler>(handler));
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  using Signature = void(boost::system::error_code, std::size_t);
  using Done = std::function<Signature>;

  template <typename Buffer, typename Buffers, typename Token>
  auto Start(void (Connection::*transfer)(const std::vector<Buffer>&, Done), const Buffers& buffers,
             Token&& token) {
    std::vector<Buffer> pieces;
    for (const Buffer piece : boost::beast::buffers_range_ref(buffers)) pieces.push_back(piece);
    return boost::asio::async_initiate<Token, Signature>(
        [this, transfer, pieces = std::move(pieces)](auto handler) {
          (this->*transfer)(pieces,
                            [shared = std::make_shared<decltype(handler)>(std::move(handler))](
                                boost::system::error_code error, std::size_t size) {
                              std::move (*shared)(error, size);
                            });
        },
        token);
  }

  void Read(const std::vector<boost::asio::mutable_buffer>& buffers, Done done);
  void Write(const std::vector<boost::asio::const_buffer>& buffers, Done done);

  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace dotlight::api
