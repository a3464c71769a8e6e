#include "server/loading/jobs.h"

#include <fmt/ranges.h>

#include <memory>
#include <utility>

#include "base/text.h"
#include "config/parameters.h"

namespace dotlight::loading {
namespace {

void CheckDeclarations(const effects::Script& script) {
  std::string declared(script.description());
  for (const effects::Parameter& parameter : script.parameters()) {
    declared += fmt::format("{}{}{}", parameter.description, parameter.text,
                            fmt::join(parameter.choices, ""));
  }
  if (!IsPrintable(declared)) {
    Refuse(
        "{}: descriptions, defaults and choices must be one line of text each; if they are, save "
        "the file as UTF-8",
        script.file());
  }
  try {
    config::BindArguments(script.parameters(), {});
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: a parameter's default is wrong: {}", script.file(), refusal.what());
  }
}

}  // namespace

Loaded DecodePicture(WorkerPool& pool, const PictureRequest& request, const std::stop_token& stop) {
  WorkerProcess process(pool, worker::Job::kDecodePicture, stop);
  process.channel().Put(request.path.native(), request.size, request.fit, request.view);
  std::size_t count = 0;
  process.Exchange([&](Channel& channel) { count = channel.Take<std::size_t>(); });
  // A picture takes whole pages, which are up to 16 KiB on a Raspberry Pi.
  process.Hold(effects::Picture::Bytes(request.size, count) + 16'384);

  auto picture = std::make_unique<effects::Picture>(request.size, count);
  for (effects::Canvas frame(request.size); count > 0; --count) {
    process.Exchange([&](Channel& channel) {
      const auto seconds = channel.Take<double>();
      channel.TakeInto(frame.pixels());
      picture->AddFrame(frame, seconds);
    });
  }
  return {.memory = process.Finish(), .picture = std::move(picture)};
}

Loaded LayOutText(WorkerPool& pool, const TextRequest& request, const std::stop_token& stop) {
  WorkerProcess process(pool, worker::Job::kLayOutText, stop);
  process.channel().Put(request.text, request.rows, request.fonts.size());
  for (const auto& font : request.fonts) process.channel().Put(font.native());
  auto line = std::make_unique<effects::TextLine>();
  process.Exchange([&](Channel& channel) {
    line->rows = channel.Take<std::size_t>();
    line->factor = channel.Take<int>();
    line->warning = channel.TakeString();
    const std::string ink = channel.TakeString();
    line->ink.assign(ink.begin(), ink.end());
  });
  process.Hold(line->ink.size());
  return {.memory = process.Finish(), .text = std::move(line)};
}

Loaded ReadScript(WorkerPool& pool, const std::string& file, const std::string& source,
                  effects::Size size, const std::stop_token& stop, effects::PrintLine print) {
  WorkerProcess process(pool, worker::Job::kReadScript, stop, file, std::move(print));
  process.channel().Put(file, source, size);
  std::unique_ptr<effects::Script> script;
  process.Exchange([&](Channel& channel) {
    script = std::make_unique<effects::Script>(worker::TakeScript(channel));
  });
  CheckDeclarations(*script);
  process.Hold(script->bytes());
  return {.memory = process.Finish(), .script = std::move(script)};
}

void CheckFile(WorkerPool& pool, worker::Job job, const std::filesystem::path& path,
               const std::stop_token& stop) {
  WorkerProcess process(pool, job, stop);
  process.channel().Put(path.native());
  process.Exchange();
}

}  // namespace dotlight::loading
