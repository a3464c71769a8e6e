#include "server/api/grpc_server.h"

#include <fmt/core.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "dotlight/v1/controller.grpc.pb.h"
#include "server/api/limits.h"
#include "server/api/methods.h"
#include "server/control/api_error.h"

namespace dotlight::api {
namespace {

using Stream = grpc::ServerReaderWriter<v1::StreamFramesResponse, v1::StreamFramesRequest>;

/// Room for every stream, and for unary calls beside them.
constexpr int kMaxThreads = 4 * engine::kMaxSources;

/// Longer than two frames at the lowest rate.
constexpr std::chrono::seconds kLastFrameWait{3};

template <typename Body>
grpc::Status Guarded(Body body) {
  try {
    body();
    return grpc::Status::OK;
  } catch (const control::ApiError& error) {
    return {static_cast<grpc::StatusCode>(error.code()), error.what()};
  }
}

/// Writes a stream's replies on a thread of its own, so that a client that does not read them holds
/// nobody up. Only the newest waits to be written.
class ReplyWriter {
 public:
  explicit ReplyWriter(Stream& stream)
      : thread_([this, &stream](const std::stop_token& stop) {
          while (const auto reply = Take(stop)) stream.Write(*reply);
        }) {}

  void Offer(const v1::StreamFramesResponse& reply) {
    const std::scoped_lock lock(mutex_);
    waiting_ = reply;
    newest_ = reply.sequence();
    changed_.notify_all();
  }

  void AwaitOffer(std::uint64_t sequence) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, kLastFrameWait, [&] { return newest_ >= sequence; });
  }

 private:
  /// Nothing once a stop is requested and no reply waits.
  std::optional<v1::StreamFramesResponse> Take(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, stop, [this] { return waiting_.has_value(); });
    return std::exchange(waiting_, std::nullopt);
  }

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<v1::StreamFramesResponse> waiting_;
  std::uint64_t newest_ = 0;
  std::jthread thread_;
};

class Service final : public v1::ControllerService::Service {
 public:
  explicit Service(control::Controller& controller) : controller_(controller) {}

  grpc::Status StreamFrames(grpc::ServerContext* context, Stream* stream) override {
    return Guarded([&] {
      ReplyWriter replies(*stream);
      const std::string peer = context->peer();  // Such as ipv4:127.0.0.1:40000.
      const auto frames = controller_.OpenStream(
          "gRPC " + peer.substr(peer.find(':') + 1),
          [&](const v1::StreamFramesResponse& reply) { replies.Offer(reply); });

      std::uint64_t last = 0;
      for (v1::StreamFramesRequest request; stream->Read(&request);) last = frames->Push(request);
      // A client may close its side right after its last frame, which is still to be shown.
      if (!context->IsCancelled()) replies.AwaitOffer(last);
    });
  }

#define METHOD(owner, Name)                                                 \
  grpc::Status Name(grpc::ServerContext*, const v1::Name##Request* request, \
                    v1::Name##Response* response) override {                \
    control::Controller& controller = controller_;                          \
    return Guarded([&] { *response = (owner).Name(*request); });            \
  }
  DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD

 private:
  control::Controller& controller_;
};

}  // namespace

struct GrpcServer::Impl {
  explicit Impl(control::Controller& controller) : service(controller) {}

  Service service;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(control::Controller& controller, const std::string& address,
                       std::uint16_t port)
    : impl_(std::make_unique<Impl>(controller)) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  const std::string endpoint = fmt::format("{}:{}", address, port);
  grpc::ServerBuilder builder;
  builder.AddListeningPort(endpoint, grpc::InsecureServerCredentials());
  // Otherwise a second daemon would share the port, and get half of the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxThreads));
  builder.RegisterService(&impl_->service);
  impl_->server = builder.BuildAndStart();
  if (!impl_->server) {
    throw std::runtime_error(fmt::format(
        "cannot serve gRPC on {}: the port is in use or not allowed. Is dotlightd already running? "
        "'api: {{grpc_port: ...}}' picks another.",
        endpoint));
  }
}

GrpcServer::~GrpcServer() { impl_->server->Shutdown(std::chrono::system_clock::now()); }

}  // namespace dotlight::api
