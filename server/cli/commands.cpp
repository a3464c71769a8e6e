#include "server/cli/commands.h"

#include <chrono>
#include <cmath>
#include <thread>

#include "base/text_file.h"
#include "hal/linux/linux_platform.h"
#include "server/api/auth/tokens.h"
#include "server/api/json.h"
#include "server/cli/arguments.h"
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

void AddWatchCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  const char* group = "Watching";
  AddJsonFlag(
      AddCommand(app, group, "status",
                 "Show whether the light is on, what plays, and how the chips are",
                 [&] { PrintReply(args, client.Call(v1::GetStatusRequest()), PrintStatus); }),
      args);
  AddJsonFlag(AddCommand(app, group, "watch", "Print changes and faults as they happen",
                         [&] {
                           client.Watch([&](const v1::WatchStatusResponse& message) {
                             PrintReply(args, message, PrintEvents);
                             std::fflush(stdout);
                           });
                         }),
              args);
  AddCommand(app, group, "view", "Show the LEDs live in the terminal", [&] {
    View(client, args.flag);
  }).add_flag("--once", args.flag, "One frame only");
  AddJsonFlag(AddCommand(app, group, "patch", "List which channels drive what",
                         [&] { PrintReply(args, client.Call(v1::GetPatchRequest()), PrintPatch); }),
              args);
}

void AddFrameCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  const char* group = "Files and frames";
  static const std::map<std::string, effects::Fit> fits{{"contain", effects::Fit::kContain},
                                                        {"cover", effects::Fit::kCover},
                                                        {"stretch", effects::Fit::kStretch}};
  CLI::App& play =
      AddCommand(app, group, "play", "Stream a picture or an FSEQ show from here", [&] {
        if (!args.extra.empty()) args.play.fit = fits.at(args.extra);
        args.play.on_start = [&] { SwitchOn(client, args); };
        Play(client, args.name, args.stream, args.play);
      });
  play.add_option("file", args.name)->required()->check(CLI::ExistingFile);
  play.add_flag("--loop", args.play.loop, "Until Ctrl-C, as for a still picture");
  play.add_option("--seconds", args.play.seconds, "Stop after this long")
      ->check(NumberInRange(0.001, 1'000'000));
  play.add_option("--fit", args.extra, "Of a picture; contain by default")
      ->check(CLI::IsMember(fits));
  play.add_option("--first-channel", args.play.first_channel, "Of a show")
      ->check(NumberInRange(1, 1 << 24));

  static const std::map<std::string, v1::PixelFormat> formats{
      {"rgb24", v1::PIXEL_FORMAT_RGB8},
      {"rgb48le", v1::PIXEL_FORMAT_RGB16},
      {"rgbw32", v1::PIXEL_FORMAT_RGBW8},
      {"rgbw64le", v1::PIXEL_FORMAT_RGBW16}};
  CLI::App& pipe = AddCommand(app, group, "pipe", "Stream raw frames from standard input", [&] {
    Pipe(client, args.stream, formats.at(args.extra.empty() ? "rgb24" : args.extra), args.number);
  });
  pipe.add_option("--format", args.extra, "rgb24 by default")->check(CLI::IsMember(formats));
  pipe.add_option("--rate", args.number,
                  "Frames a second; by default, one for each that is latched")
      ->check(NumberInRange(0.1, 1000));
  pipe.footer(
      "For a canvas of 24 by 17:\n"
      "  ffmpeg -re -i film.mp4 -s 24x17 -pix_fmt rgb24 -f rawvideo - | dotlight pipe");
  for (CLI::App* command : {&play, &pipe}) {
    command->add_option("--zone", args.stream.zone, "In place of the whole canvas");
    command->add_option("--priority", args.stream.priority, "100 by default")
        ->check(NumberInRange(1, 200));
  }

  CLI::App& upload = AddCommand(app, group, "upload",
                                "Copy a picture, a show or a Lua script to the daemon's library",
                                [&] { Upload(client, args.name, args.extra); });
  upload.add_option("file", args.name)->required()->check(CLI::ExistingFile);
  upload.add_option("--as", args.extra, "Another name for it");
}

void AddExportCommand(CLI::App& app, Client& client, ParsedArguments& args) {
  static const std::map<std::string, v1::ExportFormat> formats{
      {"qlcplus", v1::EXPORT_FORMAT_QLCPLUS},
      {"gdtf", v1::EXPORT_FORMAT_GDTF},
      {"xlights", v1::EXPORT_FORMAT_XLIGHTS}};
  CLI::App& command = AddCommand(app, "Files and frames", "export",
                                 "Write the patch as files for a lighting program", [&] {
                                   args.export_patch.set_format(formats.at(args.extra));
                                   Export(client, args.export_patch, args.name, args.flag);
                                 });
  command.add_option("format", args.extra)->required()->check(CLI::IsMember(formats));
  command.add_option("folder", args.name, "The present one if left out");
  command
      .add_option("--input", *args.export_patch.mutable_input(), "The first that suits, by default")
      ->check(CLI::IsMember({"artnet", "sacn", "ddp"}));
  command.add_option("--address", *args.export_patch.mutable_address(),
                     "Where the program reaches the light");
  command.add_flag("--force", args.flag, "Replace files of the same names");
}

void SelfTest(Client& client, const ParsedArguments& args) {
  client.Call(RequestForChip<v1::StartSelfTestRequest>(args.name));
  v1::GetSelfTestResponse test;
  {
    ProgressBar bar;
    do {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      test = client.Call(v1::GetSelfTestRequest());
      bar.Show(test.progress(), "testing");
    } while (test.running());
  }
  PrintReply(args, test, PrintSelfTest);
  std::fflush(stdout);
  if (!AllHealthy(test)) throw Failure(Exit::kFaulty, "not every LED was found healthy");
}

void AddChipCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  const char* group = "Chips";
  const char* chip_help = "Its name; all chips if left out";
  for (const bool standby : {true, false}) {
    AddCommand(app, group, standby ? "standby" : "wake",
               standby ? "Put chips in standby" : "Wake chips from standby",
               [&, standby] {
                 auto request = RequestForChip<v1::SetStandbyRequest>(args.name);
                 request.set_standby(standby);
                 client.Call(request);
               })
        .add_option("chip", args.name, chip_help);
  }
  AddJsonFlag(AddCommand(app, group, "self-test", "Test every LED, and fail unless all are healthy",
                         [&] { SelfTest(client, args); }),
              args)
      .add_option("chip", args.name, chip_help);
  AddCommand(app, group, "identify", "Light one chip alone for three seconds",
             [&] {
               if (args.name.empty()) Refuse("the chip's name is empty");
               client.Call(RequestForChip<v1::LightDotsRequest>(args.name));
             })
      .add_option("chip", args.name)
      ->required();
  AddJsonFlag(AddCommand(app, group, "registers", "Read a chip's registers, and print them",
                         [&] {
                           PrintReply(
                               args,
                               client.Call(RequestForChip<v1::ReadRegistersRequest>(args.name)),
                               PrintRegisters);
                         }),
              args)
      .add_option("chip", args.name)
      ->required();

  CLI::App& probe =
      AddCommand(app, group, "probe", "Find chips by reads alone, and print a configuration", [&] {
        hal::LinuxPlatform platform;
        const auto [configuration, chips] = Probe(platform, args.list);
        fmt::print(chips == 0 ? stderr : stdout, "{}", configuration);
        if (chips == 0) throw Failure(Exit::kFaulty, "no chip was found");
      });
  probe.add_option("devices", args.list, "i2c-dev and spidev nodes")->required();
  probe.footer("It needs no daemon:\n  dotlight probe /dev/i2c-1 /dev/spidev0.* > panel.yaml");

  CLI::App& check = AddCommand(app, group, "check-hardware",
                               "Try out on the chips what TI's documents leave open",
                               [&] { CheckHardware(args.check); });
  check.add_option("config,--config", args.check.config, "By default " + args.check.config)
      ->type_name("FILE");
  check.add_flag("--no-questions", args.check.no_questions, "Only what can be read back");
  auto* simulate = check.add_flag("--simulate", args.check.simulate, "Check simulated chips");
  check.add_option("--quirk", args.check.quirks, "A way in which the simulated chips differ")
      ->allow_extra_args(false)
      ->needs(simulate);
  check.footer("Stop the daemon first. No LED gets more than 2 mA.");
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

void AddDaemonCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  const char* group = "The daemon";
  AddJsonFlag(AddCommand(app, group, "discover", "List the daemons on this network, by mDNS",
                         [&] {
                           PrintFound(api::Discover(std::chrono::round<Duration>(
                                          Seconds(args.number > 0 ? args.number : 2))),
                                      args.json);
                         }),
              args)
      .add_option("--seconds", args.number, "How long to listen; 2 by default")
      ->check(NumberInRange(0.1, 60));
  AddCommand(app, group, "reload", "Have the daemon read its configuration again",
             [&] { PrintReload(client.Call(v1::ReloadConfigRequest())); });
  CLI::App& backup = AddCommand(app, group, "backup",
                                "Save the configuration, scenes, scripts and media in one file",
                                [&] { Backup(client, args.name, args.flag); });
  backup.add_option("file", args.name, "Such as light.zip")->required();
  backup.add_flag("--without-media", args.flag, "Leave out pictures and shows");
  CLI::App& restore = AddCommand(app, group, "restore", "Bring back what a backup holds",
                                 [&] { Restore(client, args.name, args.flag); });
  restore.add_option("file", args.name)->required()->check(CLI::ExistingFile);
  restore.add_flag("--without-config", args.flag, "Keep the present configuration");
  CLI::App& token = AddCommand(app, group, "token", "Print the token of the daemon on this host",
                               [&] { PrintToken(args.name, args.flag); });
  token.add_flag("--read-only", args.flag, "The one that can change nothing");
  token.add_option("--state-dir", args.name, "As dotlightd was given it")->type_name("DIR");
  CLI::App& call = AddCommand(app, group, "call", "Call any unary method with JSON",
                              [&] { Print("{}\n", client.Call(args.name, args.extra)); });
  call.add_option("method", args.name, "Such as SetWhiteBalance")->required();
  call.add_option("request", args.extra, R"(Such as '{"gains": [1, 0.9, 0.8]}')");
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

  ParsedArguments args;
  for (const auto add : {AddLightCommands, AddSceneCommands, AddWatchCommands, AddFrameCommands,
                         AddExportCommand, AddChipCommands, AddDaemonCommands})
    add(app, client, args);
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
