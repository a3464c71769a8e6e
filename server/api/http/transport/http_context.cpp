#include "server/api/http/transport/http_context.h"

#include <boost/asio/post.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <utility>

#include "server/api/http/routes.h"

namespace dotlight::api {

HttpContext::~HttpContext() {
  const std::scoped_lock lock(closing_mutex_);
  closing_ = true;
}

boost::asio::awaitable<void> HttpContext::Offload(std::string_view method,
                                                  const std::function<void()>& job) {
  WorkQueue& queue = calls_[static_cast<std::size_t>(KindOf(method))];
  const auto start = [this, &queue, &job](auto handler) {
    queue.Add([this, &job, resume = std::make_shared<decltype(handler)>(std::move(handler))](
                  const std::stop_token& /*stop*/) {
      std::exception_ptr failure;
      try {
        job();
      } catch (...) {
        failure = std::current_exception();
      }
      boost::asio::post(io_, [moved = std::move(*resume), failure]() mutable { moved(failure); });
    });
  };
  return boost::asio::async_initiate<const boost::asio::use_awaitable_t<>&,
                                     void(std::exception_ptr)>(start, boost::asio::use_awaitable);
}

void HttpContext::Post(std::function<void()> job) {
  const std::scoped_lock lock(closing_mutex_);
  if (!closing_) boost::asio::post(io_, std::move(job));
}

}  // namespace dotlight::api
