#pragma once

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

/// The daemon, over gRPC. A refusal or no answer throws `Failure`.
struct Client {
  std::string server = "127.0.0.1:50051";
  std::string token;
  bool tls = false;
  std::string authority_file;  ///< Certificates to trust in place of the system's; implies `tls`.

#define METHOD(owner, Name) v1::Name##Response Call(const v1::Name##Request& request);
  DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD

  /// Any unary method by its name, from JSON to JSON.
  std::string Call(const std::string& method, const std::string& request);

  /// Returns only by throwing.
  void Watch(const std::function<void(const v1::WatchStatusResponse&)>& take);

  std::unique_ptr<FrameCall> StreamFrames();

  struct Channel;
  std::shared_ptr<Channel> channel;  ///< Made by the first call.
};

}  // namespace dotlight::cli
