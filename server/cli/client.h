#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "dotlight/v1/controller.pb.h"
#include "server/api/methods.h"

namespace dotlight::cli {

/// A `StreamFrames` call. Failures throw `Failure`.
class FrameCall {
 public:
  virtual ~FrameCall() = default;

  virtual void Send(const v1::StreamFramesRequest& frame) = 0;
  virtual v1::StreamFramesResponse Receive() = 0;
};

/// A gRPC client of the daemon. A call that is refused or not answered throws `Failure`.
struct Client {
  std::string server = "127.0.0.1:50051";
  std::string token;
  bool tls = false;
  /// A file of certificates to trust in place of the system's. Setting it implies `tls`.
  std::string authority_file;
  std::chrono::seconds timeout = std::chrono::minutes(2);  ///< The time that a unary call may take.

#define METHOD(service, Name) v1::Name##Response Call(const v1::Name##Request& request);
  DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD

  /// Calls the unary method that is named `method`. The request and the response are JSON.
  std::string Call(const std::string& method, const std::string& request);

  /// Calls `on_message` for each message of `WatchStatus`. This function ends only by throwing.
  void Watch(const std::function<void(const v1::WatchStatusResponse&)>& on_message);

  std::unique_ptr<FrameCall> StreamFrames();

  struct Channel;
  std::shared_ptr<Channel> channel;  ///< The first call creates the channel.
};

}  // namespace dotlight::cli
