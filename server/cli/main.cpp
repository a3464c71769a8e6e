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
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(30));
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

template <typename Request, typename Response>
void CallNamed(const std::string& server,
               grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
               const std::string& name) {
  Request request;
  request.set_name(name);
  Call(server, method, request);
}

void SetParameters(const std::vector<std::string>& parameters, v1::Layer& layer) {
  for (const std::string& parameter : parameters) {
    const std::size_t equals = parameter.find('=');
    if (equals == std::string::npos)
      throw CLI::ValidationError("a parameter must be KEY=VALUE, but is " + parameter);
    (*layer.mutable_parameters())[parameter.substr(0, equals)].set_string_value(
        parameter.substr(equals + 1));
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
  std::string name;
  app.add_subcommand("effects", "List the effects, or the parameters of one")
      ->callback([&] {
        if (!PrintEffects(Call(server, &Stub::ListEffects), name))
          throw CLI::ValidationError("there is no such effect; 'dotlight effects' lists them");
      })
      ->add_option("name", name, "An effect");

  v1::SetSceneRequest scene;
  v1::Layer& layer = *scene.mutable_scene()->add_layers();
  std::vector<std::string> parameters;
  const auto about_layer = [&](const char* command, const char* help, const char* source,
                               std::string* (v1::Layer::*content)()) {
    CLI::App& sub = *app.add_subcommand(command, help)->callback([&, content] {
      *(layer.*content)() = name;
      SetParameters(parameters, layer);
      Call(server, &Stub::SetScene, scene);
    });
    sub.add_option("name", name, source)->required();
    sub.add_option("parameters", parameters, "Such as palette=ocean")->type_name("KEY=VALUE");
    sub.add_option_function<double>(
        "--speed", [&](double value) { layer.mutable_speed()->set_value(value); },
        "From 0 to 10; 1 is normal");
    sub.add_option_function<double>(
        "--fade", [&](double value) { scene.mutable_fade_s()->set_value(value); },
        "The cross-fade, in seconds");
  };
  about_layer("effect", "Play an effect where no source is live", "As 'effects' lists it",
              &v1::Layer::mutable_effect);
  about_layer("media", "Play a picture or a show instead", "A file in the library's media folder",
              &v1::Layer::mutable_media);

  const auto about_name = [&](const char* command, const char* help, auto method) {
    app.add_subcommand(command, help)
        ->callback([&, method] { CallNamed(server, method, name); })
        ->add_option("name", name)
        ->required();
  };
  about_name("save-preset", "Keep what is playing under a name", &Stub::SavePreset);
  about_name("preset", "Play a preset", &Stub::PlayPreset);
  about_name("playlist", "Play a playlist", &Stub::PlayPlaylist);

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
  const auto about_chips = [&](const char* command, const char* help,
                               std::function<void()> action) {
    app.add_subcommand(command, help)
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
