#include "server/cli/client.h"

#include <grpcpp/create_channel.h>

#include <chrono>

#include "base/text_file.h"
#include "dotlight/v1/controller.grpc.pb.h"
#include "server/api/json.h"
#include "server/cli/failure.h"

namespace dotlight::cli {

struct Client::Channel {
  explicit Channel(const std::shared_ptr<grpc::Channel>& channel) : stub(channel) {}

  v1::ControllerService::Stub stub;
  bool answered = false;
};

namespace {

std::shared_ptr<grpc::ChannelCredentials> Credentials(const Client& client) {
  if (!client.tls && client.authority_file.empty()) return grpc::InsecureChannelCredentials();
  grpc::SslCredentialsOptions options;
  if (!client.authority_file.empty()) {
    options.pem_root_certs = ReadTextFile(client.authority_file);
    if (options.pem_root_certs.find("-----BEGIN CERTIFICATE-----") == std::string::npos)
      Refuse("{} holds no certificate in PEM", client.authority_file);
  }
  return grpc::SslCredentials(options);
}

/// Creates the channel if there is none yet, adds the token to `context`, and returns the stub.
v1::ControllerService::Stub& Connect(Client& client, grpc::ClientContext& context) {
  if (!client.channel) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    // Keep-alive pings detect a daemon that stops answering in the middle of a stream.
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetMaxReceiveMessageSize(-1);
    const bool has_port = client.server.find(':') != std::string::npos;
    client.channel = std::make_shared<Client::Channel>(grpc::CreateCustomChannel(
        client.server + (has_port ? "" : ":50051"), Credentials(client), arguments));
  }
  const std::string token(Trim(client.token));
  if (!std::ranges::all_of(token, [](char letter) { return letter > ' ' && letter <= '~'; }))
    Refuse("the token has a space or a letter that no token has");
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  return client.channel->stub;
}

[[noreturn]] void Fail(const Client& client, const grpc::ClientContext& context,
                       const grpc::Status& status) {
  const std::string message = Escape(status.error_message(), 2000);
  switch (status.error_code()) {
    case grpc::INVALID_ARGUMENT:
    case grpc::NOT_FOUND:
      throw Failure(Exit::kBadInput, message);
    case grpc::UNAUTHENTICATED:
      throw Failure(Exit::kNotAllowed,
                    client.token.empty()
                        ? "the daemon needs a token in $DOTLIGHT_TOKEN; on its host, "
                          "'dotlight token' prints one"
                        : message);
    case grpc::PERMISSION_DENIED:
      throw Failure(Exit::kNotAllowed, message);
    case grpc::OK:
    case grpc::CANCELLED:
    case grpc::UNAVAILABLE:
    case grpc::DEADLINE_EXCEEDED:
      if (context.GetServerTrailingMetadata().contains("dotlight-refusal"))
        throw Failure(Exit::kFailure, message);
      if (client.channel->answered)
        throw Failure(Exit::kNoDaemon, "lost the connection to " + client.server);
      throw Failure(Exit::kNoDaemon,
                    fmt::format("no answer from {}; is dotlightd running, {}?", client.server,
                                client.tls || !client.authority_file.empty()
                                    ? "with a trusted certificate for that name"
                                    : "or does it need --ca for TLS"));
    default:
      throw Failure(Exit::kFailure, message);
  }
}

class GrpcFrameCall final : public FrameCall {
 public:
  explicit GrpcFrameCall(Client& client)
      : client_(client), stream_(Connect(client, context_).StreamFrames(&context_)) {}

  ~GrpcFrameCall() override { context_.TryCancel(); }

  void Send(const v1::StreamFramesRequest& frame) override {
    if (stream_->Write(frame)) return;
    // The write has failed. The reason arrives after any unread replies, and `Receive` throws it.
    while (true) Receive();
  }

  v1::StreamFramesResponse Receive() override {
    v1::StreamFramesResponse reply;
    if (!stream_->Read(&reply)) Fail(client_, context_, stream_->Finish());
    return reply;
  }

 private:
  const Client& client_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<v1::StreamFramesRequest, v1::StreamFramesResponse>>
      stream_;
};

template <typename Request, typename Response>
Response CallStub(Client& client,
                  grpc::Status (v1::ControllerService::Stub::*method)(grpc::ClientContext*,
                                                                      const Request&, Response*),
                  const Request& request) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + client.timeout);
  Response response;
  const grpc::Status status = (Connect(client, context).*method)(&context, request, &response);
  if (!status.ok()) Fail(client, context, status);
  client.channel->answered = true;
  return response;
}

}  // namespace

#define METHOD(service, Name)                                            \
  v1::Name##Response Client::Call(const v1::Name##Request& request) {    \
    return CallStub(*this, &v1::ControllerService::Stub::Name, request); \
  }
DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD

std::string Client::Call(const std::string& method, const std::string& request) {
  using Method = std::string (*)(Client&, const std::string&);
#define METHOD(service, Name)                                              \
  {#Name, [](Client& client, const std::string& json) {                    \
     return api::ToJson(client.Call(api::Parse<v1::Name##Request>(json))); \
   }},
  const std::map<std::string, Method> methods{DOTLIGHT_UNARY_METHODS(METHOD)};
#undef METHOD
  try {
    return FindNamed(methods, "unary method", method)(*this, request);
  } catch (const ApiError& refusal) {
    throw Failure(Exit::kBadInput, refusal.what());
  }
}

void Client::Watch(const std::function<void(const v1::WatchStatusResponse&)>& on_message) {
  grpc::ClientContext context;
  const auto reader = Connect(*this, context).WatchStatus(&context, {});
  for (v1::WatchStatusResponse message; reader->Read(&message); channel->answered = true)
    on_message(message);
  Fail(*this, context, reader->Finish());
}

std::unique_ptr<FrameCall> Client::StreamFrames() { return std::make_unique<GrpcFrameCall>(*this); }

}  // namespace dotlight::cli
