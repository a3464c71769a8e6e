#include "server/library/previews.h"

#include <algorithm>
#include <charconv>

#include "base/text_file.h"
#include "config/chip_edits.h"
#include "effects/effect.h"
#include "server/common/api_error.h"
#include "server/library/catalog.h"
#include "server/library/file_types.h"

namespace dotlight::library {
namespace {

/// The most pixels that all frames of one preview may have together.
constexpr std::uint64_t kMaxPreviewPixels = 262'144;
/// A preview that has taken this long is returned with the frames that are drawn so far.
constexpr std::chrono::milliseconds kPreviewTime{500};

/// Returns the line that a script's error names, or 0. Such an error begins with "FILE:LINE".
std::uint32_t LineOf(std::string_view error, std::string_view file) {
  error.remove_prefix(std::min(file.size() + 1, error.size()));
  std::uint32_t line = 0;
  std::from_chars(error.begin(), error.end(), line);
  return line;
}

void CheckPreview(const v1::PreviewEffectRequest& request) {
  const std::uint64_t area = std::uint64_t{request.width()} * request.height();
  if (area == 0 || area > kMaxPreviewPixels / std::max(request.frames(), 1U))
    Refuse("width, height and frames must multiply to from 1 to {}", kMaxPreviewPixels);
  config::CheckRange("start_s", request.start_s(), 0, 86'400);
  config::CheckRange("step_s", request.step_s(), 0, 86'400);
}

/// Adds the frames that a request asks for to a response.
void DrawFrames(effects::Visual& visual, const v1::PreviewEffectRequest& request,
                const Clock& clock, auto& response) {
  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  const auto local_time = static_cast<double>(now + UtcOffset(now));
  const TimePoint deadline = clock.Now() + kPreviewTime;
  effects::Canvas canvas({request.width(), request.height()});
  for (std::uint32_t frame = 0; frame == 0 || (frame < request.frames() && clock.Now() < deadline);
       ++frame) {
    visual.Draw(canvas, effects::Moment::At(request.start_s() + frame * request.step_s(),
                                            local_time, {.made_up = true}));
    response.add_frames(canvas.To8Bit());
  }
}

std::shared_ptr<effects::Visual> MediaVisual(const ServiceParts& parts,
                                             const v1::PreviewEffectRequest& request) {
  const Library::Snapshot contents = parts.library.Refresh();
  const loading::FileStamp& stamp = FindNamed(contents->media, "picture or show", request.name());
  const auto values =
      config::BindArguments(MediaParameters(request.name()), ToArguments(request.parameters()));
  const std::filesystem::path path = contents->media_folder() / request.name();
  const effects::Size size{request.width(), request.height()};
  const bool once = values.back().number != 0;
  if (IsShow(request.name())) {
    loading::ShowRequest show{path, std::vector<std::size_t>(size.area()), /*partial=*/true, once};
    for (std::size_t pixel = 0; pixel < size.area(); ++pixel)
      show.channels[pixel] = static_cast<std::size_t>(values[0].number) - 1 + 3 * pixel;
    return RunShow(parts.loader.workers(), show, parts.slow_calls.token());
  }
  const loading::LoadPtr load = parts.loader.Picture(
      {path, size, static_cast<effects::Fit>(values[0].number)}, stamp, loading::Wanted::kLater);
  parts.WaitFor(load);
  std::shared_ptr<effects::Picture> picture(load, load->Get().picture.get());
  if (once) return std::make_shared<effects::PictureOnce>(picture);
  return picture;
}

std::shared_ptr<effects::Visual> EffectVisual(const ServiceParts& parts,
                                              const v1::PreviewEffectRequest& request) {
  const Library::Snapshot contents = parts.library.Refresh();
  const auto bind = [&](std::span<const effects::Parameter> parameters) {
    return config::BindArguments(parameters, ToArguments(request.parameters()),
                                 parts.user.UserPalettes());
  };
  if (const ScriptFile* file = contents->FindScript(request.name())) {
    parts.loader.Prioritize(*file->load);
    parts.WaitFor(file->load);
    const auto script = RequireScript(*file);
    return RunScript(parts.loader.workers(), *script, bind(script->parameters()),
                     parts.slow_calls.token());
  }
  const effects::Effect& effect = *effects::FindEffect(request.name());
  std::vector<effects::Value> values = bind(effect.parameters);
  for (effects::Value& value : values) {
    const loading::LoadPtr load = LoadText(parts.loader, *contents, value.text, request.height());
    if (!load) continue;
    parts.WaitFor(load);
    value.line = {load, load->Get().text.get()};
  }
  return std::make_shared<effects::EffectInstance>(effect, std::move(values), request.height());
}

/// Binds the arguments that still suit a script, whose parameters may just have been edited.
std::vector<effects::Value> BindWhatSuits(const effects::Script& script,
                                          config::Arguments arguments,
                                          const config::Palettes& palettes) {
  std::erase_if(arguments, [&](const auto& argument) {
    try {
      config::BindArguments(script.parameters(), {argument}, palettes);
      return false;
    } catch (const std::invalid_argument&) {
      return true;
    }
  });
  return config::BindArguments(script.parameters(), arguments, palettes);
}

}  // namespace

v1::PreviewEffectResponse Preview(const ServiceParts& parts,
                                  const v1::PreviewEffectRequest& request) {
  std::shared_ptr<effects::Visual> visual;
  WithApiErrors([&] {
    CheckPreview(request);
    visual = request.media() ? MediaVisual(parts, request) : EffectVisual(parts, request);
  });
  v1::PreviewEffectResponse response;
  try {
    DrawFrames(*visual, request, parts.clock, response);
  } catch (const std::invalid_argument& failure) {
    throw ApiError(ErrorCode::kFailedPrecondition, Escape(failure.what(), 400));
  }
  return response;
}

std::pair<v1::SaveScriptResponse, bool> TryScript(const ServiceParts& parts,
                                                  const std::string& file,
                                                  const v1::SaveScriptRequest& request) {
  const effects::Size canvas = parts.config.Get()->canvas;
  v1::PreviewEffectRequest wanted = request.preview();
  if (!request.has_preview()) {
    wanted.set_width(static_cast<std::uint32_t>(canvas.width));
    wanted.set_height(static_cast<std::uint32_t>(canvas.height));
  }
  config::Arguments arguments;
  WithApiErrors([&] {
    CheckPreview(wanted);
    if (wanted.parameters().size() > 4 * effects::Script::kMaxParameters)
      Refuse("a preview has at most {} values", 4 * effects::Script::kMaxParameters);
    arguments = ToArguments(wanted.parameters());
  });

  const std::stop_token stop = parts.slow_calls.token();
  v1::SaveScriptResponse response;
  v1::ScriptPreview& preview = *response.mutable_preview();
  const auto print = [&](std::string_view line) { preview.add_printed(Escape(line, 400)); };
  bool loads = false;
  try {
    const loading::Loaded loaded = ReadScript(parts.loader.workers(), file,
                                              NormalizeText(request.source()), canvas, stop, print);
    loads = true;
    // The script now runs again from its first line.
    preview.clear_printed();
    DescribeParameters(*loaded.script, preview);
    const auto values = BindWhatSuits(*loaded.script, arguments, parts.user.UserPalettes());
    DrawFrames(*RunScript(parts.loader.workers(), *loaded.script, values, stop, print), wanted,
               parts.clock, preview);
  } catch (const std::invalid_argument& refusal) {
    response.set_error(Escape(refusal.what(), 400));
    response.set_line(LineOf(refusal.what(), file));
  }
  if (!request.has_preview()) response.clear_preview();
  return {response, loads};
}

}  // namespace dotlight::library
