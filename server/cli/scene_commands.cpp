// The commands that choose what plays, and that keep presets and playlists.

#include "server/cli/arguments.h"
#include "server/cli/report.h"

namespace dotlight::cli {
namespace {

constexpr const char* kSceneGroup = "Scenes";
constexpr double kDefaultEntrySeconds = 30;

v1::Layer& OnlyLayer(ParsedArguments& args) {
  return *args.scene.mutable_scene()->mutable_layers(0);
}

/// Sends a request that chooses what plays, and then switches the light on. Loading can take long,
/// so a light that has been switched off meanwhile stays off.
void Choose(Client& client, const ParsedArguments& args, auto&& request) {
  if constexpr (requires { request.fade_s(); }) {
    if (args.fade_s) request.mutable_fade_s()->set_value(*args.fade_s);
  }
  const bool was_on = client.Call(v1::GetStatusRequest()).on();
  const auto reply = client.Call(request);
  if constexpr (requires { reply.warning(); }) {
    if (reply.has_warning())
      fmt::print(stderr, "dotlight: warning: {}\n", Escape(reply.warning().value(), 1000));
  }
  if (!was_on) SwitchOn(client, args);
}

void PlayLayer(Client& client, ParsedArguments& args, std::string* (v1::Layer::*content)()) {
  v1::Layer& layer = OnlyLayer(args);
  *(layer.*content)() = args.name;
  for (const std::string& parameter : args.list) {
    const std::size_t equals = parameter.find('=');
    if (equals == std::string::npos)
      Refuse("a parameter must be KEY=VALUE, but is {}", Quote(parameter));
    (*layer.mutable_parameters())[parameter.substr(0, equals)].set_string_value(
        parameter.substr(equals + 1));
  }
  if (args.list.empty() && !args.flag) {
    const v1::GetScenesResponse scenes = client.Call(v1::GetScenesRequest());
    for (v1::Layer tuning : scenes.tunings()) {
      if (tuning.effect() != layer.effect() || tuning.media() != layer.media()) continue;
      if (layer.has_speed()) *tuning.mutable_speed() = layer.speed();
      layer = tuning;
    }
  }
  Choose(client, args, args.scene);
}

void AddLayerCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  args.scene.mutable_scene()->add_layers();
  CLI::App& color = AddCommand(app, kSceneGroup, "color", "Show one plain colour", [&] {
    args.list = {"color=" + std::exchange(args.name, "solid")};
    PlayLayer(client, args, &v1::Layer::mutable_effect);
  });
  color.alias("colour")
      ->add_option("colour", args.name, "Such as red, 2700K, 255,128,0 or ff8000")
      ->required();
  AddFadeOption(color, args);

  const auto add = [&](const char* name, const char* help, const char* list_command,
                       std::string* (v1::Layer::*content)()) {
    CLI::App& command = AddCommand(app, kSceneGroup, name, help,
                                   [&, content] { PlayLayer(client, args, content); });
    command.add_option("name", args.name, fmt::format("As 'dotlight {}' lists it", list_command))
        ->required();
    command
        .add_option("parameters", args.list,
                    "Such as palette=ocean; with none, it is tuned as last time")
        ->type_name("KEY=VALUE");
    command.add_flag("--defaults", args.flag, "Forget how it was tuned");
    command.add_option_function<double>(
        "--speed", [&](double value) { OnlyLayer(args).mutable_speed()->set_value(value); },
        "From 0 to 10; 1 is normal");
    AddFadeOption(command, args);
  };
  add("effect", "Play an effect where no source is live", "effects", &v1::Layer::mutable_effect);
  add("media", "Play a picture or a show from the library", "scenes", &v1::Layer::mutable_media);
}

void AddListCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  CLI::App& effects =
      AddCommand(app, kSceneGroup, "effects", "List the effects, or the parameters of one", [&] {
        v1::ListEffectsResponse list = client.Call(v1::ListEffectsRequest());
        if (!args.name.empty()) {
          auto& all = *list.mutable_effects();
          const auto found = std::ranges::find(all, args.name, &v1::Effect::name);
          if (found == all.end())
            Refuse("there is no effect {}; 'dotlight effects' lists them", Quote(args.name));
          all.SwapElements(0, static_cast<int>(found - all.begin()));
          all.DeleteSubrange(1, all.size() - 1);
        }
        PrintReply(args, list, [&](const auto& reply) { PrintEffects(reply, !args.name.empty()); });
      });
  AddJsonFlag(effects, args).add_option("name", args.name, "An effect");

  AddJsonFlag(AddCommand(app, kSceneGroup, "scenes",
                         "List the layers, presets, playlists, schedule and media",
                         [&] {
                           const auto scenes = client.Call(v1::GetScenesRequest());
                           const auto media = client.Call(v1::ListMediaRequest());
                           if (args.json) {
                             // The two replies are joined into one object.
                             std::string text = api::ToJson(scenes);
                             text.back() = ',';
                             Print("{}{}\n", text, api::ToJson(media).substr(1));
                           } else {
                             PrintScenes(scenes, media);
                           }
                         }),
              args);
}

// A preset's name may have a colon, so only the last one counts, and only before a digit.
v1::PlaylistEntry ParseEntry(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  const bool timed = colon != std::string::npos && text[colon + 1] >= '0' && text[colon + 1] <= '9';
  v1::PlaylistEntry entry;
  entry.set_preset(timed ? text.substr(0, colon) : text);
  entry.set_duration_s(timed ? ParseSeconds(text.substr(colon + 1), 's') : kDefaultEntrySeconds);
  return entry;
}

void SavePlaylist(Client& client, const ParsedArguments& args) {
  v1::SavePlaylistRequest request;
  v1::Playlist& playlist = *request.mutable_playlist() = args.playlist;
  playlist.set_name(args.name);
  for (const std::string& text : args.list) {
    v1::PlaylistEntry& entry = *playlist.add_entries() = ParseEntry(text);
    if (args.fade_s) entry.mutable_fade_s()->set_value(*args.fade_s);
  }
  client.Call(request);
}

template <typename Request>
Request RequestForName(const ParsedArguments& args) {
  Request request;
  request.set_name(args.name);
  return request;
}

}  // namespace

void AddSceneCommands(CLI::App& app, Client& client, ParsedArguments& args) {
  AddLayerCommands(app, client, args);
  AddListCommands(app, client, args);
  const auto add = [&](const char* name, const char* help,
                       std::function<void()> action) -> CLI::App& {
    CLI::App& command = AddCommand(app, kSceneGroup, name, help, std::move(action));
    command.add_option("name", args.name)->required();
    return command;
  };
  AddFadeOption(add("preset", "Play a preset",
                    [&] { Choose(client, args, RequestForName<v1::PlayPresetRequest>(args)); }),
                args);
  add("save-preset", "Keep what is playing under a name", [&] {
    auto request = RequestForName<v1::SavePresetRequest>(args);
    if (!args.extra.empty()) request.mutable_brightness()->set_value(ParsePercent(args.extra));
    client.Call(request);
  }).add_option("--brightness", args.extra, "A brightness to keep with it, in percent");
  add("rename-preset", "Give a preset another name",
      [&] {
        auto request = RequestForName<v1::RenamePresetRequest>(args);
        request.set_new_name(args.extra);
        client.Call(request);
      })
      .add_option("new-name", args.extra)
      ->required();
  add("delete-preset", "Forget a preset",
      [&] { client.Call(RequestForName<v1::DeletePresetRequest>(args)); });

  add("playlist", "Play a playlist",
      [&] { Choose(client, args, RequestForName<v1::PlayPlaylistRequest>(args)); });
  CLI::App& save = add("save-playlist", "Keep a list of presets under a name",
                       [&] { SavePlaylist(client, args); });
  save.add_option("entries", args.list, "Such as Day:20 Night:5m; 30 seconds by default")
      ->type_name("PRESET[:TIME]")
      ->required();
  save.add_flag_callback("--once", [&] { args.playlist.set_once(true); }, "Stay on the last entry");
  save.add_flag_callback(
      "--shuffle", [&] { args.playlist.set_shuffle(true); }, "Play in a new order each round");
  AddFadeOption(save, args);
  add("delete-playlist", "Forget a playlist",
      [&] { client.Call(RequestForName<v1::DeletePlaylistRequest>(args)); });
}

}  // namespace dotlight::cli
