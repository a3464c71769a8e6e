#include "server/api/grpc/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <unistd.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "dotlight/v1/controller.grpc.pb.h"
#include "server/api/limits.h"
#include "server/api/methods.h"
#include "server/common/api_error.h"

namespace dotlight::api {
namespace {

namespace experimental = grpc::experimental;
using namespace std::chrono_literals;
using Stream = grpc::ServerReaderWriter<v1::StreamFramesResponse, v1::StreamFramesRequest>;

/// There are enough threads for every stream and every watcher, and for unary calls as well.
constexpr int kMaxThreads = render::kMaxSources + status::StatusWatch::kMaxWatches + 64;
constexpr int kMaxCallsPerConnection = 64;
constexpr std::size_t kMaxBufferBytes = 64 * kMaxMessageBytes;

Role AuthenticateCall(const Tokens& tokens, const grpc::ServerContextBase& context) {
  const auto& headers = context.client_metadata();
  const auto found = headers.find("authorization");
  const bool forwarded =
      std::ranges::any_of(kProxyHeaders, [&](const char* name) { return headers.contains(name); });
  return tokens.Authenticate(
      found == headers.end() ? "" : std::string_view(found->second.data(), found->second.size()),
      context.peer().starts_with("ipv4:127.") && !forwarded);
}

/// Cancels an unauthenticated call to reflection or health. These services are built into gRPC, so
/// there is no other way to refuse the call.
class UnauthenticatedCallCanceller final : public experimental::Interceptor {
 public:
  UnauthenticatedCallCanceller(const Tokens& tokens, grpc::ServerContextBase& context)
      : tokens_(tokens), context_(context) {}

  void Intercept(experimental::InterceptorBatchMethods* batch) override {
    try {
      if (batch->QueryInterceptionHookPoint(
              experimental::InterceptionHookPoints::POST_RECV_INITIAL_METADATA))
        AuthenticateCall(tokens_, context_);
    } catch (const ApiError&) {
      context_.TryCancel();
    }
    batch->Proceed();
  }

 private:
  const Tokens& tokens_;
  grpc::ServerContextBase& context_;
};

class BuiltinServicesGuard final : public experimental::ServerInterceptorFactoryInterface {
 public:
  explicit BuiltinServicesGuard(const Tokens& tokens) : tokens_(tokens) {}

  experimental::Interceptor* CreateServerInterceptor(experimental::ServerRpcInfo* call) override {
    const std::string_view method = call->method() == nullptr ? "" : call->method();
    const bool guarded = method.starts_with("/grpc.") && method != "/grpc.health.v1.Health/Check";
    return guarded ? new UnauthenticatedCallCanceller(tokens_, *call->server_context()) : nullptr;
  }

 private:
  const Tokens& tokens_;
};

/// Writes a stream's replies on its own thread, so that a client that does not read them blocks
/// nothing else. Only the newest reply waits to be written.
class ReplyWriter {
 public:
  ReplyWriter(grpc::ServerContext& context, Stream& stream)
      : context_(context), thread_([this, &stream](const std::stop_token& stop) {
          while (const auto reply = Take(stop)) stream.Write(*reply);
        }) {}

  ~ReplyWriter() {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, 3s, [this] { return !writing_ && !waiting_; }))
      context_.TryCancel();
  }

  void Queue(const v1::StreamFramesResponse& reply) {
    const std::scoped_lock lock(mutex_);
    waiting_ = reply;
    newest_ = reply.sequence();
    changed_.notify_all();
  }

  /// Waits until the reply to frame `sequence`, or to a later one, has been queued. Returns early
  /// if the call is cancelled.
  void WaitUntilQueued(std::uint64_t sequence) {
    std::unique_lock lock(mutex_);
    while (newest_ < sequence && !context_.IsCancelled()) changed_.wait_for(lock, 20ms);
  }

 private:
  /// Waits for the next reply to write. Returns nothing if a stop is requested and no reply waits.
  std::optional<v1::StreamFramesResponse> Take(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    writing_ = false;
    changed_.notify_all();
    writing_ = changed_.wait(lock, stop, [this] { return waiting_.has_value(); });
    return std::exchange(waiting_, std::nullopt);
  }

  grpc::ServerContext& context_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<v1::StreamFramesResponse> waiting_;
  bool writing_ = false;
  std::uint64_t newest_ = 0;
  std::jthread thread_;
};

class Service final : public v1::ControllerService::Service {
 public:
  Service(Controller& controller, const Tokens& tokens)
      : controller_(controller), tokens_(tokens) {}

  grpc::Status StreamFrames(grpc::ServerContext* context, Stream* stream) override {
    return RunAuthorized(*context, "StreamFrames", [&](Role /*role*/) {
      ReplyWriter replies(*context, *stream);
      const std::string peer = context->peer();  // An example is ipv4:127.0.0.1:40000.
      v1::StreamFramesRequest request;
      const auto frames = controller_.OpenStream(
          "gRPC " + peer.substr(peer.find(':') + 1),
          [&](const v1::StreamFramesResponse& reply) { replies.Queue(reply); });

      std::uint64_t last = 0;
      while (stream->Read(&request)) last = frames->Push(request);
      // A client may close its side right after its last frame, which must still be shown.
      replies.WaitUntilQueued(last);
    });
  }

  grpc::Status WatchStatus(grpc::ServerContext* context, const v1::WatchStatusRequest* request,
                           grpc::ServerWriter<v1::WatchStatusResponse>* writer) override {
    return RunAuthorized(*context, "WatchStatus", [&](Role role) {
      Event woken;
      status::StatusWatch watch(controller_.status(), *request, role == Role::kReader,
                                [&] { woken.Set(); });
      const std::stop_token stop = controller_.stop_token();
      const std::stop_callback wake(stop, [&] { woken.Set(); });
      for (; !context->IsCancelled(); woken.Wait(watch.due())) {
        woken.Clear();
        if (stop.stop_requested()) {
          context->TryCancel();
          return;
        }
        const auto message = watch.Take(std::chrono::steady_clock::now());
        if (message && !writer->Write(*message)) return;
      }
    });
  }

#define METHOD(service, Name)                                                                     \
  grpc::Status Name(grpc::ServerContext* context, const v1::Name##Request* request,               \
                    v1::Name##Response* response) override {                                      \
    return RunAuthorized(*context, #Name, [&](Role) { *response = controller_.Name(*request); }); \
  }
  DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD

 private:
  grpc::Status RunAuthorized(grpc::ServerContext& context, std::string_view method,
                             const std::function<void(Role)>& body) const {
    try {
      const Role role = AuthenticateCall(tokens_, context);
      CheckPermission(role, method);
      body(role);
      return grpc::Status::OK;
    } catch (const std::exception& failure) {
      const ApiError error = AsApiError(failure);
      // gRPC itself also fails with UNAVAILABLE, so a client needs this to tell the two apart.
      context.AddTrailingMetadata("dotlight-refusal", "1");
      return {static_cast<grpc::StatusCode>(error.code()), error.what()};
    }
  }

  Controller& controller_;
  const Tokens& tokens_;
};

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const Tls* tls) {
  if (tls == nullptr) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({tls->key(), tls->certificate()});
  return grpc::SslServerCredentials(options);
}

void SetLimits(grpc::ServerBuilder& builder, Duration idle) {
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Compression is off, because gRPC decompresses a whole message before its size or the caller's
  // token is checked.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP})
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  builder.SetResourceQuota(
      grpc::ResourceQuota().SetMaxThreads(kMaxThreads).Resize(kMaxBufferBytes));
  builder.AddChannelArgument(GRPC_ARG_MAX_METADATA_SIZE, static_cast<int>(kMaxHeaderBytes));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxCallsPerConnection);
  for (const char* name : {GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, GRPC_ARG_MAX_CONNECTION_IDLE_MS,
                           GRPC_ARG_KEEPALIVE_TIME_MS, GRPC_ARG_KEEPALIVE_TIMEOUT_MS}) {
    builder.AddChannelArgument(name, static_cast<int>(idle / 1ms));
  }
  // Pings must continue on a silent stream, to detect that its client has gone.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
}

}  // namespace

struct GrpcServer::Impl {
  Impl(Controller& controller, const Tokens& tokens) : service(controller, tokens) {}

  Service service;
  std::unique_ptr<grpc::Server> server;
  std::unique_ptr<experimental::ExternalConnectionAcceptor> acceptor;
  Subscription accepting;
};

GrpcServer::GrpcServer(Controller& controller, const AccessPolicy& policy, const Listener& listener)
    : impl_(std::make_unique<Impl>(controller, policy.tokens())) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  grpc::ServerBuilder builder;
  // gRPC's own listener has no limit on connections.
  impl_->acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      CredentialsOf(policy.tls()));
  std::vector<std::unique_ptr<experimental::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(std::make_unique<BuiltinServicesGuard>(policy.tokens()));
  builder.experimental().SetInterceptorCreators(std::move(guards));
  SetLimits(builder, policy.idle_timeout());
  builder.RegisterService(&impl_->service);
  impl_->server = builder.BuildAndStart();
  if (!impl_->server) throw std::runtime_error("gRPC does not start; its own log says why");
  impl_->server->GetHealthCheckService()->SetServingStatus(
      v1::ControllerService::service_full_name(), true);

  impl_->accepting = listener.Serve(controller.loop(), [this](int socket, bool accepted) {
    experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
    connection.fd = socket;
    if (accepted) {
      impl_->acceptor->HandleNewConnection(&connection);
    } else {
      close(socket);
    }
  });
}

GrpcServer::~GrpcServer() {
  impl_->accepting = {};
  impl_->server->Shutdown(std::chrono::system_clock::now());
}

}  // namespace dotlight::api
