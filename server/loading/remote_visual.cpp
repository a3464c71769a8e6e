#include "server/loading/remote_visual.h"

#include <utility>

namespace dotlight::loading {
namespace {

/// Counts the copies of a picture that lie between the worker's canvas and the frame loop.
constexpr std::size_t kCanvasCopies = 8;

class RemoteVisual final : public effects::Visual {
 public:
  RemoteVisual(WorkerPool& pool, worker::Job job, const std::stop_token& stop, std::string script,
               effects::PrintLine print = {})
      : process_(pool, job, stop, std::move(script), std::move(print)) {}

  WorkerProcess& process() { return process_; }

  void Draw(effects::Canvas& canvas, effects::Moment moment) override {
    if (!std::exchange(drawn_, true)) process_.Hold(kCanvasCopies * canvas.pixels().size_bytes());
    process_.channel().Put(canvas.size(), canvas.view(), moment);
    process_.Exchange([&](Channel& channel) { channel.TakeInto(canvas.pixels()); });
  }

 private:
  WorkerProcess process_;
  bool drawn_ = false;
};

}  // namespace

std::unique_ptr<effects::Visual> RunScript(WorkerPool& pool, const effects::Script& script,
                                           std::span<const effects::Value> values,
                                           const std::stop_token& stop, effects::PrintLine print) {
  auto visual = std::make_unique<RemoteVisual>(pool, worker::Job::kRunScript, stop, script.file(),
                                               std::move(print));
  // The script is copied into the message, and from there into the worker.
  visual->process().Hold(2 * script.bytes());
  worker::PutScript(visual->process().channel(), script);
  worker::PutValues(visual->process().channel(), values);
  return visual;
}

std::unique_ptr<effects::Visual> RunShow(WorkerPool& pool, const ShowRequest& show,
                                         const std::stop_token& stop) {
  auto visual = std::make_unique<RemoteVisual>(pool, worker::Job::kRunShow, stop, "");
  visual->process().channel().Put(show.path.native(), show.channels.size(), show.channels,
                                  show.partial, show.once);
  visual->process().Exchange();
  return visual;
}

}  // namespace dotlight::loading
