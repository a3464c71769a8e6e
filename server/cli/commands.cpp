#include "server/cli/commands.h"

#include <CLI/CLI.hpp>

#include <chrono>
#include <cmath>
#include <thread>

#include "base/text_file.h"
#include "hal/linux/linux_platform.h"
#include "server/api/auth/tokens.h"
#include "server/api/json.h"
#include "server/cli/failure.h"
#include "server/cli/frames.h"
#include "server/cli/probe.h"
#include "server/cli/report.h"
#include "server/cli/terminal.h"
#include "server/common/state_folder.h"

namespace dotlight::cli {
namespace {

/// What the arguments are read into.
struct Given {
  std::string name;
  std::string second;
  std::vector<std::string> list;
  bool flag = false;
  double number = 0;
  v1::SetSceneRequest scene;
  StreamOptions stream;
  PlayOptions play;
};

/// Unlike `CLI::Range`, it refuses "nan".
CLI::Validator Within(double min, double max) {
  const std::string range = fmt::format("{} to {}", min, max);
  return {[=](const std::string& text) {
            const auto value = ParseNumber(text);
            return value && *value >= min && *value <= max ? "" : "must be a number from " + range;
          },
          range};
}

CLI::App& Command(CLI::App& app, const char* group, const char* name, const char* help,
                  std::function<void()> action) {
  return *app.add_subcommand(name, help)->group(group)->callback(std::move(action))->footer("");
}

template <typename Request>
Request OfChip(const std::string& chip) {
  Request request;
  request.set_chip(chip);
  return request;
}

void AddWatching(CLI::App& app, Client& client, Given& given) {
  const char* group = "Watching";
  Command(app, group, "status", "Show what is playing, and how the chips are", [&] {
    const auto status = client.Call(v1::GetStatusRequest());
    if (given.flag) fmt::print("{}\n", api::ToJson(status));
    if (!given.flag) PrintStatus(status);
  }).add_flag("--json", given.flag, "As GetStatus gives it");
  Command(app, group, "watch", "Print changes and faults as they happen", [&] {
    client.Watch([&](const v1::WatchStatusResponse& message) {
      if (given.flag) fmt::print("{}\n", api::ToJson(message));
      if (!given.flag) PrintEvents(message);
      std::fflush(stdout);
    });
  }).add_flag("--json", given.flag, "A line for each message of WatchStatus");
  Command(app, group, "view", "Show the LEDs live in the terminal", [&] {
    View(client, given.flag);
  }).add_flag("--once", given.flag, "One frame only");
  Command(app, group, "patch", "List which channels drive what",
          [&] { PrintPatch(client.Call(v1::GetPatchRequest())); });
}

void PlayLayer(Client& client, Given& given, std::string* (v1::Layer::*content)()) {
  v1::Layer& layer = *given.scene.mutable_scene()->mutable_layers(0);
  *(layer.*content)() = given.name;
  for (const std::string& parameter : given.list) {
    const std::size_t equals = parameter.find('=');
    if (equals == std::string::npos)
      Refuse("a parameter must be KEY=VALUE, but is {}", Quote(parameter));
    (*layer.mutable_parameters())[parameter.substr(0, equals)].set_string_value(
        parameter.substr(equals + 1));
  }
  client.Call(given.scene);
}

void AddScenes(CLI::App& app, Client& client, Given& given) {
  const char* group = "Scenes";
  CLI::App& brightness =
      Command(app, group, "brightness", "Dim everything, or print the brightness", [&] {
        if (given.name.empty()) {
          fmt::print("{:.0f}\n", 100 * client.Call(v1::GetStatusRequest()).brightness());
          return;
        }
        v1::SetBrightnessRequest request;
        request.set_brightness(ParseNumber(given.name).value_or(0) / 100);
        client.Call(request);
      });
  brightness.add_option("percent", given.name)->type_name("NUMBER")->check(Within(0, 100));
  Command(app, group, "effects", "List the effects, or the parameters of one", [&] {
    if (!PrintEffects(client.Call(v1::ListEffectsRequest()), given.name))
      Refuse("there is no effect {}; 'dotlight effects' lists them", Quote(given.name));
  }).add_option("name", given.name, "An effect");

  v1::Layer& layer = *given.scene.mutable_scene()->add_layers();
  const auto about_layer = [&](const char* name, const char* help, const char* lister,
                               std::string* (v1::Layer::*content)()) {
    CLI::App& command =
        Command(app, group, name, help, [&, content] { PlayLayer(client, given, content); });
    command.add_option("name", given.name, fmt::format("As 'dotlight {}' lists it", lister))
        ->required();
    command.add_option("parameters", given.list, "Such as palette=ocean")->type_name("KEY=VALUE");
    command.add_option_function<double>(
        "--speed", [&](double value) { layer.mutable_speed()->set_value(value); },
        "From 0 to 10; 1 is normal");
    command.add_option_function<double>(
        "--fade", [&](double value) { given.scene.mutable_fade_s()->set_value(value); },
        "The cross-fade, in seconds");
  };
  about_layer("effect", "Play an effect where no source is live", "effects",
              &v1::Layer::mutable_effect);
  about_layer("media", "Play a picture or a show from the library", "scenes",
              &v1::Layer::mutable_media);

  Command(app, group, "scenes", "List the layers, presets, playlists, schedule and media", [&] {
    PrintScenes(client.Call(v1::GetScenesRequest()), client.Call(v1::ListMediaRequest()));
  });
  const auto about_name = [&](const char* name, const char* help, auto request) {
    Command(app, group, name, help,
            [&, request]() mutable {
              request.set_name(given.name);
              client.Call(request);
            })
        .add_option("name", given.name)
        ->required();
  };
  about_name("preset", "Play a preset", v1::PlayPresetRequest());
  about_name("playlist", "Play a playlist", v1::PlayPlaylistRequest());
  about_name("save-preset", "Keep what is playing under a name", v1::SavePresetRequest());
  about_name("delete-preset", "Forget a preset", v1::DeletePresetRequest());
}

void AddFrames(CLI::App& app, Client& client, Given& given) {
  const char* group = "Files and frames";
  static const std::map<std::string, effects::Fit> fits{{"contain", effects::Fit::kContain},
                                                        {"cover", effects::Fit::kCover},
                                                        {"stretch", effects::Fit::kStretch}};
  CLI::App& play =
      Command(app, group, "play", "Stream a PNG, JPEG, GIF or FSEQ file from here", [&] {
        if (!given.second.empty()) given.play.fit = fits.at(given.second);
        Play(client, given.name, given.stream, given.play);
      });
  play.add_option("file", given.name)->required()->check(CLI::ExistingFile);
  play.add_flag("--loop", given.play.loop, "Until Ctrl-C, as for a still picture");
  play.add_option("--seconds", given.play.seconds, "Stop after this long")
      ->check(Within(0.001, 1'000'000));
  play.add_option("--fit", given.second, "Of a picture; contain by default")
      ->check(CLI::IsMember(fits));
  play.add_option("--first-channel", given.play.first_channel, "Of a show")
      ->check(Within(1, 1 << 24));

  static const std::map<std::string, v1::PixelFormat> formats{
      {"rgb24", v1::PIXEL_FORMAT_RGB8},
      {"rgb48le", v1::PIXEL_FORMAT_RGB16},
      {"rgbw32", v1::PIXEL_FORMAT_RGBW8},
      {"rgbw64le", v1::PIXEL_FORMAT_RGBW16}};
  CLI::App& pipe = Command(app, group, "pipe", "Stream raw frames from standard input", [&] {
    Pipe(client, given.stream, formats.at(given.second.empty() ? "rgb24" : given.second),
         given.number);
  });
  pipe.add_option("--format", given.second, "rgb24 by default")->check(CLI::IsMember(formats));
  pipe.add_option("--rate", given.number,
                  "Frames a second; by default, one for each that is latched")
      ->check(Within(0.1, 1000));
  pipe.footer(
      "For a canvas of 24 by 17:\n"
      "  ffmpeg -re -i film.mp4 -s 24x17 -pix_fmt rgb24 -f rawvideo - | dotlight pipe");
  for (CLI::App* command : {&play, &pipe}) {
    command->add_option("--zone", given.stream.zone, "In place of the whole canvas");
    command->add_option("--priority", given.stream.priority, "100 by default")
        ->check(Within(1, 200));
  }

  CLI::App& upload =
      Command(app, group, "upload", "Copy a picture or a show to the daemon's library",
              [&] { Upload(client, given.name, given.second); });
  upload.add_option("file", given.name)->required()->check(CLI::ExistingFile);
  upload.add_option("--as", given.second, "Another name for it");
}

void SelfTest(Client& client, const std::string& chip) {
  client.Call(OfChip<v1::StartSelfTestRequest>(chip));
  v1::GetSelfTestResponse test;
  {
    ProgressBar bar;
    do {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      test = client.Call(v1::GetSelfTestRequest());
      bar.Show(test.progress(), "testing");
    } while (test.running());
  }
  const bool passed = PrintSelfTest(test);
  std::fflush(stdout);
  if (!passed) throw Failure(Exit::kFaulty, "not every LED was found healthy");
}

void AddChips(CLI::App& app, Client& client, Given& given) {
  const char* group = "Chips";
  const char* any = "Its name; all chips if left out";
  for (const bool standby : {true, false}) {
    Command(app, group, standby ? "standby" : "wake",
            standby ? "Put chips in standby" : "Wake chips from standby",
            [&, standby] {
              auto request = OfChip<v1::SetStandbyRequest>(given.name);
              request.set_standby(standby);
              client.Call(request);
            })
        .add_option("chip", given.name, any);
  }
  Command(app, group, "self-test", "Test every LED, and fail unless all are healthy", [&] {
    SelfTest(client, given.name);
  }).add_option("chip", given.name, any);
  Command(app, group, "identify", "Light one chip alone for three seconds",
          [&] {
            if (given.name.empty()) Refuse("the chip's name is empty");
            client.Call(OfChip<v1::LightDotsRequest>(given.name));
          })
      .add_option("chip", given.name)
      ->required();
  Command(app, group, "registers", "Read a chip's registers, and print them",
          [&] { PrintRegisters(client.Call(OfChip<v1::ReadRegistersRequest>(given.name))); })
      .add_option("chip", given.name)
      ->required();

  CLI::App& probe =
      Command(app, group, "probe", "Find chips by reads alone, and print a configuration", [&] {
        hal::LinuxPlatform platform;
        const auto [configuration, chips] = Probe(platform, given.list);
        fmt::print(chips == 0 ? stderr : stdout, "{}", configuration);
        if (chips == 0) throw Failure(Exit::kFaulty, "no chip was found");
      });
  probe.add_option("devices", given.list, "i2c-dev and spidev nodes")->required();
  probe.footer("It needs no daemon:\n  dotlight probe /dev/i2c-1 /dev/spidev0.* > panel.yaml");
}

/// The user's own state folder, unless only the service has one.
std::filesystem::path TokenFolder() {
  const std::filesystem::path own = StateFolder::DefaultPath();
  std::error_code unknown;
  return exists(own / api::kOwnerTokenFile, unknown) ||
                 !std::filesystem::exists(StateFolder::kServicePath, unknown)
             ? own
             : StateFolder::kServicePath;
}

void PrintToken(const std::string& folder, bool read_only) {
  const auto path = (folder.empty() ? TokenFolder() : std::filesystem::path(folder)) /
                    (read_only ? api::kReaderTokenFile : api::kOwnerTokenFile);
  try {
    fmt::print("{}\n", Trim(ReadTextFile(path)));
  } catch (const std::invalid_argument& refusal) {
    throw Failure(
        Exit::kFailure,
        fmt::format("{}: {}. Run this with sudo or as the daemon's user, with its --state-dir.",
                    path.string(), refusal.what()));
  }
}

void AddRest(CLI::App& app, Client& client, Given& given) {
  const char* group = "The daemon";
  Command(app, group, "discover", "List the daemons on this network, by mDNS",
          [&] {
            PrintFound(api::Discover(
                std::chrono::round<Duration>(Seconds(given.number > 0 ? given.number : 2))));
          })
      .add_option("--seconds", given.number, "How long to listen; 2 by default")
      ->check(Within(0.1, 60));
  Command(app, group, "reload", "Have the daemon read its configuration again",
          [&] { PrintReload(client.Call(v1::ReloadConfigRequest())); });
  CLI::App& token = Command(app, group, "token", "Print the token of the daemon on this host",
                            [&] { PrintToken(given.name, given.flag); });
  token.add_flag("--read-only", given.flag, "The one that can change nothing");
  token.add_option("--state-dir", given.name, "As dotlightd was given it")->type_name("DIR");
  CLI::App& call = Command(app, group, "call", "Call any unary method with JSON",
                           [&] { fmt::print("{}\n", client.Call(given.name, given.second)); });
  call.add_option("method", given.name, "Such as SetWhiteBalance")->required();
  call.add_option("request", given.second, R"(Such as '{"gains": [1, 0.9, 0.8]}')");
}

}  // namespace

int RunCommand(int argc, char** argv) {
  CLI::App app("Watches and steers a running dotlightd. Each command has a --help of its own.",
               "dotlight");
  app.require_subcommand(0, 1)->fallthrough();
  app.set_version_flag("--version", "dotlight " DOTLIGHT_VERSION);
  app.footer(kExitHelp);
  Client client;
  app.add_option("--server", client.server,
                 "The daemon's gRPC address; by default " + client.server)
      ->type_name("HOST[:PORT]")
      ->envname("DOTLIGHT_SERVER");
  app.add_option("--token", client.token, "Other users can see a flag, so prefer the variable")
      ->envname("DOTLIGHT_TOKEN");
  app.add_flag("--tls", client.tls, "Use TLS, and trust the system's authorities");
  app.add_option("--ca", client.authority_file, "Use TLS, and trust this certificate")
      ->check(CLI::ExistingFile)
      ->envname("DOTLIGHT_CA");

  Given given;
  for (const auto add : {AddWatching, AddScenes, AddFrames, AddChips, AddRest})
    add(app, client, given);
  try {
    // Protobuf's strings must be UTF-8.
    for (const char* argument : std::span(argv, static_cast<std::size_t>(argc)).subspan(1)) {
      if (!IsText(argument)) Refuse("the argument {} is not UTF-8", Quote(argument));
    }
    app.parse(argc, argv);
    if (!app.get_subcommands().empty()) return 0;
    std::cerr << app.help();
  } catch (const CLI::ParseError& error) {
    if (app.exit(error) == 0) return 0;
  }
  return static_cast<int>(Exit::kBadInput);
}

}  // namespace dotlight::cli
