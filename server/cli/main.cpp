#include <CLI/CLI.hpp>
#include <fmt/core.h>
#include <grpcpp/create_channel.h>

#include <chrono>
#include <iostream>
#include <stdexcept>
#include <thread>

#include "dotlight/v1/controller.grpc.pb.h"
#include "server/cli/report.h"

namespace dotlight::cli {
namespace {

using Stub = v1::ControllerService::Stub;

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

template <typename Request, typename Response>
Response Call(const std::string& server,
              grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
              const Request& request = {}) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  Stub stub(grpc::CreateCustomChannel(server, grpc::InsecureChannelCredentials(), arguments));
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(5));
  Response response;
  const grpc::Status status = (stub.*method)(&context, request, &response);
  switch (status.error_code()) {
    case grpc::OK:
      return response;
    case grpc::INVALID_ARGUMENT:
    case grpc::NOT_FOUND:
      throw CLI::ValidationError(status.error_message());
    case grpc::UNAVAILABLE:
    case grpc::DEADLINE_EXCEEDED:
      throw std::runtime_error(fmt::format("no answer from {}; is dotlightd running?", server));
    default:
      throw std::runtime_error(status.error_message());
  }
}

/// Returns whether it passed.
bool SelfTest(const std::string& server, const std::string& chip) {
  v1::StartSelfTestRequest request;
  request.set_chip(chip);
  Call(server, &Stub::StartSelfTest, request);
  while (true) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    if (const auto test = Call(server, &Stub::GetSelfTest); !test.running())
      return PrintSelfTest(test);
  }
}

int Main(int argc, char** argv) {
  CLI::App app("Watches and steers a running dotlightd.", "dotlight");
  app.require_subcommand(0, 1)->fallthrough();
  app.set_version_flag("--version", "dotlight " DOTLIGHT_VERSION);
  app.footer("Exits with 2 for a bad argument, 1 for any other failure, else 0.");
  std::string server = "127.0.0.1:50051";
  app.add_option("--server", server, "The daemon's gRPC address")
      ->type_name("HOST:PORT")
      ->capture_default_str();

  app.add_subcommand("status", "Show what is playing, and how the chips are")->callback([&] {
    PrintStatus(Call(server, &Stub::GetStatus));
  });
  app.add_subcommand("patch", "List which channels drive what")->callback([&] {
    PrintPatch(Call(server, &Stub::GetPatch));
  });
  app.add_subcommand("effects", "List the effects")->callback([&] {
    PrintEffects(Call(server, &Stub::ListEffects));
  });

  v1::SetEffectRequest effect;
  app.add_subcommand("effect", "Choose the effect that plays while no source is live")
      ->callback([&] { Call(server, &Stub::SetEffect, effect); })
      ->add_option("name", *effect.mutable_name(), "As 'effects' lists it")
      ->required();

  double percent = 0;
  app.add_subcommand("brightness", "Dim everything")
      ->callback([&] {
        v1::SetBrightnessRequest request;
        request.set_brightness(percent / 100);
        Call(server, &Stub::SetBrightness, request);
      })
      ->add_option("percent", percent, "From 0 to 100")
      ->check(CLI::Range(0.0, 100.0))
      ->required();

  std::string chip;
  const auto about_chips = [&](const char* name, const char* help, std::function<void()> action) {
    app.add_subcommand(name, help)
        ->callback(std::move(action))
        ->add_option("chip", chip, "Its name; all chips if left out");
  };
  const auto set_standby = [&](bool standby) {
    v1::SetStandbyRequest request;
    request.set_chip(chip);
    request.set_standby(standby);
    Call(server, &Stub::SetStandby, request);
  };
  bool passed = true;
  about_chips("standby", "Put chips in standby", [&] { set_standby(true); });
  about_chips("wake", "Wake chips from standby", [&] { set_standby(false); });
  about_chips("self-test", "Test every LED, and fail unless all are healthy",
              [&] { passed = SelfTest(server, chip); });

  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) throw CLI::RequiredError::Subcommand(1);
    return passed ? 0 : kFailure;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
}

}  // namespace
}  // namespace dotlight::cli

int main(int argc, char** argv) {
  try {
    return dotlight::cli::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "dotlight: " << error.what() << '\n';
    return dotlight::cli::kFailure;
  }
}
