#include "server/cli/commands.h"

#include <chrono>
#include <thread>

#include "base/text_file.h"
#include "hal/linux/linux_platform.h"
#include "server/api/auth/tokens.h"
#include "server/api/json.h"
#include "server/cli/arguments.h"
#include "server/cli/check_hardware.h"
#include "server/cli/completion.h"
#include "server/cli/failure.h"
#include "server/cli/files.h"
#include "server/cli/frames.h"
#include "server/cli/probe.h"
#include "server/cli/report.h"
#include "server/cli/terminal.h"
#include "server/common/state_folder.h"

namespace dotlight::cli {
namespace {

template <typename Request>
Request RequestForChip(const std::string& chip) {
  Request request;
  request.set_chip(chip);
  return request;
}

void AddWatchCommands(CLI::App& app, Client& client) {
  const char* group = "Watching";
  CLI::App& status = AddCommand(app, group, "status",
                                "Show whether the light is on, what plays, and how the chips are");
  status.callback([&, &json = AddJsonFlag(status)] {
    PrintReply(json, client.Call(v1::GetStatusRequest()), PrintStatus);
  });
  CLI::App& watch = AddCommand(app, group, "watch", "Print changes and faults as they happen");
  watch.callback([&, &json = AddJsonFlag(watch)] {
    client.Watch([&](const v1::WatchStatusResponse& message) {
      PrintReply(json, message, PrintEvents);
      std::fflush(stdout);
    });
  });
  CLI::App& view = AddCommand(app, group, "view", "Show the LEDs live in the terminal");
  const bool& once = AddFlag(view, "--once", "One frame only");
  view.callback([&] { View(client, once); });
  CLI::App& patch = AddCommand(app, group, "patch", "List which channels drive what");
  patch.callback([&, &json = AddJsonFlag(patch)] {
    PrintReply(json, client.Call(v1::GetPatchRequest()), PrintPatch);
  });
}

constexpr const char* kFilesGroup = "Files and frames";

std::shared_ptr<const StreamOptions> AddStreamOptions(CLI::App& command) {
  const auto stream = std::make_shared<StreamOptions>();
  command.add_option("--zone", stream->zone, "In place of the whole canvas");
  command.add_option("--priority", stream->priority, "100 by default")
      ->check(NumberInRange(1, 200));
  return stream;
}

void AddPlayCommand(CLI::App& app, Client& client) {
  static const std::map<std::string, effects::Fit> fits{{"contain", effects::Fit::kContain},
                                                        {"cover", effects::Fit::kCover},
                                                        {"stretch", effects::Fit::kStretch}};
  CLI::App& play =
      AddCommand(app, kFilesGroup, "play", "Stream a picture or an FSEQ show from here");
  const auto options = std::make_shared<PlayOptions>();
  const auto& file = AddRequired(play, "file", "", CLI::ExistingFile);
  play.add_flag("--loop", options->loop, "Until Ctrl-C, as for a still picture");
  play.add_option("--seconds", options->seconds, "Stop after this long")
      ->check(NumberInRange(0.001, 1'000'000));
  const auto& fit =
      AddOption(play, "--fit", "Of a picture; contain by default", CLI::IsMember(fits));
  play.add_option("--first-channel", options->first_channel, "Of a show")
      ->check(NumberInRange(1, 1 << 24));
  play.callback([&, options, stream = AddStreamOptions(play)] {
    if (!fit.empty()) options->fit = fits.at(fit);
    options->on_start = [&] { SwitchLight(client, true); };
    Play(client, file, *stream, *options);
  });
}

void AddPipeCommand(CLI::App& app, Client& client) {
  static const std::map<std::string, v1::PixelFormat> formats{
      {"rgb24", v1::PIXEL_FORMAT_RGB8},
      {"rgb48le", v1::PIXEL_FORMAT_RGB16},
      {"rgbw32", v1::PIXEL_FORMAT_RGBW8},
      {"rgbw64le", v1::PIXEL_FORMAT_RGBW16}};
  CLI::App& pipe = AddCommand(app, kFilesGroup, "pipe", "Stream raw frames from standard input");
  const auto& format = AddOption(pipe, "--format", "rgb24 by default", CLI::IsMember(formats));
  const auto& rate =
      AddOption<double>(pipe, "--rate", "Frames a second; by default, one for each that is latched",
                        NumberInRange(0.1, 1000));
  pipe.footer(
      "For a canvas of 24 by 17:\n"
      "  ffmpeg -re -i film.mp4 -s 24x17 -pix_fmt rgb24 -f rawvideo - | dotlight pipe");
  pipe.callback([&, stream = AddStreamOptions(pipe)] {
    Pipe(client, *stream, formats.at(format.empty() ? "rgb24" : format), rate);
  });
}

void AddUploadCommand(CLI::App& app, Client& client) {
  CLI::App& upload = AddCommand(app, kFilesGroup, "upload",
                                "Copy a picture, a show or a Lua script to the daemon's library");
  const auto& file = AddRequired(upload, "file", "", CLI::ExistingFile);
  const auto& name = AddOption(upload, "--as", "Another name for it");
  upload.callback([&] { Upload(client, file, name); });
}

void AddExportCommand(CLI::App& app, Client& client) {
  static const std::map<std::string, v1::ExportFormat> formats{
      {"qlcplus", v1::EXPORT_FORMAT_QLCPLUS},
      {"gdtf", v1::EXPORT_FORMAT_GDTF},
      {"xlights", v1::EXPORT_FORMAT_XLIGHTS}};
  CLI::App& command =
      AddCommand(app, kFilesGroup, "export", "Write the patch as files for a lighting program");
  const auto& format = AddRequired(command, "format", "", CLI::IsMember(formats));
  const auto& folder = AddOption(command, "folder", "The present one if left out");
  const auto& input = AddOption(command, "--input", "The first that suits, by default",
                                CLI::IsMember({"artnet", "sacn", "ddp"}));
  const auto& address = AddOption(command, "--address", "Where the program reaches the light");
  const bool& force = AddFlag(command, "--force", "Replace files of the same names");
  command.callback([&] {
    v1::ExportPatchRequest request;
    request.set_format(formats.at(format));
    request.set_input(input);
    request.set_address(address);
    Export(client, request, folder, force);
  });
}

void SelfTest(Client& client, const std::string& chip, bool json) {
  client.Call(RequestForChip<v1::StartSelfTestRequest>(chip));
  v1::GetSelfTestResponse test;
  {
    ProgressBar bar;
    do {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      test = client.Call(v1::GetSelfTestRequest());
      bar.Show(test.progress(), "testing");
    } while (test.running());
  }
  PrintReply(json, test, PrintSelfTest);
  std::fflush(stdout);
  if (!AllHealthy(test)) throw Failure(Exit::kFaulty, "not every LED was found healthy");
}

void AddChipCommands(CLI::App& app, Client& client) {
  const char* group = "Chips";
  const char* chip_help = "Its name; all chips if left out";
  for (const bool standby : {true, false}) {
    CLI::App& command = AddCommand(app, group, standby ? "standby" : "wake",
                                   standby ? "Put chips in standby" : "Wake chips from standby");
    command.callback([&, standby, &chip = AddOption(command, "chip", chip_help)] {
      auto request = RequestForChip<v1::SetStandbyRequest>(chip);
      request.set_standby(standby);
      client.Call(request);
    });
  }
  CLI::App& test =
      AddCommand(app, group, "self-test", "Test every LED, and fail unless all are healthy");
  test.callback([&, &json = AddJsonFlag(test), &chip = AddOption(test, "chip", chip_help)] {
    SelfTest(client, chip, json);
  });
  CLI::App& identify = AddCommand(app, group, "identify", "Light one chip alone for three seconds");
  identify.callback([&, &chip = AddRequired(identify, "chip")] {
    if (chip.empty()) Refuse("the chip's name is empty");
    client.Call(RequestForChip<v1::LightDotsRequest>(chip));
  });
  CLI::App& read = AddCommand(app, group, "registers", "Read a chip's registers, and print them");
  read.callback([&, &json = AddJsonFlag(read), &chip = AddRequired(read, "chip")] {
    PrintReply(json, client.Call(RequestForChip<v1::ReadRegistersRequest>(chip)), PrintRegisters);
  });

  CLI::App& probe =
      AddCommand(app, group, "probe", "Find chips by reads alone, and print a configuration");
  const auto& devices = AddRequired<Words>(probe, "devices", "i2c-dev and spidev nodes");
  probe.footer("It needs no daemon:\n  dotlight probe /dev/i2c-1 /dev/spidev0.* > panel.yaml");
  probe.callback([&] {
    hal::LinuxPlatform platform;
    const auto [configuration, chips] = Probe(platform, devices);
    fmt::print(chips == 0 ? stderr : stdout, "{}", configuration);
    if (chips == 0) throw Failure(Exit::kFaulty, "no chip was found");
  });

  CLI::App& check = AddCommand(app, group, "check-hardware",
                               "Try out on the chips what TI's documents leave open");
  const auto options = std::make_shared<CheckOptions>();
  check.add_option("config,--config", options->config, "By default " + options->config)
      ->type_name("FILE");
  check.add_flag("--no-questions", options->no_questions, "Only what can be read back");
  auto* simulate = check.add_flag("--simulate", options->simulate, "Check simulated chips");
  check.add_option("--quirk", options->quirks, "A way in which the simulated chips differ")
      ->allow_extra_args(false)
      ->needs(simulate);
  check.footer("Stop the daemon first. No LED gets more than 2 mA.");
  check.callback([options] { CheckHardware(*options); });
}

/// Returns the user's own state folder. If that has no token and the systemd service has a state
/// folder, returns the service's.
std::filesystem::path TokenFolder() {
  const std::filesystem::path own = StateFolder::DefaultPath();
  std::error_code ignored;
  return exists(own / api::kOwnerTokenFile, ignored) ||
                 !std::filesystem::exists(StateFolder::kServicePath, ignored)
             ? own
             : StateFolder::kServicePath;
}

void PrintToken(const std::string& folder, bool read_only) {
  const auto path = (folder.empty() ? TokenFolder() : std::filesystem::path(folder)) /
                    (read_only ? api::kReaderTokenFile : api::kOwnerTokenFile);
  try {
    Print("{}\n", Trim(ReadTextFile(path)));
  } catch (const std::invalid_argument& refusal) {
    throw Failure(
        Exit::kFailure,
        fmt::format("{}: {}. Run this with sudo or as the daemon's user, with its --state-dir.",
                    path.string(), refusal.what()));
  }
}

void AddDaemonCommands(CLI::App& app, Client& client) {
  const char* group = "The daemon";
  CLI::App& discover =
      AddCommand(app, group, "discover", "List the daemons on this network, by mDNS");
  const bool& json = AddJsonFlag(discover);
  const auto& seconds = AddOption<double>(discover, "--seconds", "How long to listen; 2 by default",
                                          NumberInRange(0.1, 60));
  discover.callback([&] {
    PrintFound(api::Discover(std::chrono::round<Duration>(Seconds(seconds > 0 ? seconds : 2))),
               json);
  });
  AddCommand(app, group, "reload", "Have the daemon read its configuration again").callback([&] {
    PrintReload(client.Call(v1::ReloadConfigRequest()));
  });
  CLI::App& backup = AddCommand(app, group, "backup",
                                "Save the configuration, scenes, scripts and media in one file");
  const auto& to_file = AddRequired(backup, "file", "Such as light.zip");
  const bool& without_media = AddFlag(backup, "--without-media", "Leave out pictures and shows");
  backup.callback([&] { Backup(client, to_file, without_media); });
  CLI::App& restore = AddCommand(app, group, "restore", "Bring back what a backup holds");
  const auto& from_file = AddRequired(restore, "file", "", CLI::ExistingFile);
  const bool& without_config =
      AddFlag(restore, "--without-config", "Keep the present configuration");
  restore.callback([&] { Restore(client, from_file, without_config); });
  CLI::App& token = AddCommand(app, group, "token", "Print the token of the daemon on this host");
  const bool& read_only = AddFlag(token, "--read-only", "The one that can change nothing");
  const auto& state_folder = AddOption(token, "--state-dir", "As dotlightd was given it");
  token.get_option("--state-dir")->type_name("DIR");
  token.callback([&] { PrintToken(state_folder, read_only); });
  CLI::App& call = AddCommand(app, group, "call", "Call any unary method with JSON");
  const auto& method = AddRequired(call, "method", "Such as SetWhiteBalance");
  const auto& request = AddOption(call, "request", R"(Such as '{"gains": [1, 0.9, 0.8]}')");
  call.callback([&] { Print("{}\n", client.Call(method, request)); });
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

  for (const auto add :
       {AddLightCommands, AddSceneCommands, AddWatchCommands, AddPlayCommand, AddPipeCommand,
        AddUploadCommand, AddExportCommand, AddChipCommands, AddDaemonCommands})
    add(app, client);
  try {
    // Protobuf's strings must be UTF-8.
    for (const char* argument : std::span(argv, static_cast<std::size_t>(argc)).subspan(1)) {
      if (!IsMultilineText(argument)) Refuse("the argument {} is not UTF-8", Quote(argument));
    }
    if (argc > 1 && std::string_view(argv[1]) == "__complete") {
      PrintCompletions(app, client, std::span(argv, static_cast<std::size_t>(argc)).subspan(2));
      return 0;
    }
    app.parse(argc, argv);
    if (!app.get_subcommands().empty()) return 0;
    std::cerr << app.help();
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) RefuseUnknownCommand(app);
    if (app.exit(error) == 0) return 0;
  }
  return static_cast<int>(Exit::kBadInput);
}

}  // namespace dotlight::cli
