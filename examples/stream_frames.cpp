// Streams a pulse of colour to a Dotlight daemon over gRPC, in 16-bit RGB. It waits until each
// frame is latched before it sends the next. Build it with './dev build stream_frames'. Then run it
// while './dev run' is running:
//
//     build/stream_frames [HOST:PORT [FRAMES]]
//
// If you do not connect over loopback, put a token in $DOTLIGHT_TOKEN.

#include <google/protobuf/util/time_util.h>
#include <grpcpp/create_channel.h>

#include <cmath>
#include <cstdlib>
#include <iostream>

#include "dotlight/v1/controller.grpc.pb.h"

namespace {

namespace v1 = dotlight::v1;

/// Returns one frame, row by row from the top. Each pixel has red, green and blue in 16 bits, with
/// the low byte first.
std::string Pulse(const v1::CanvasSize& canvas, double phase) {
  std::string pixels;
  for (unsigned y = 0; y < canvas.height(); ++y) {
    for (unsigned x = 0; x < canvas.width(); ++x) {
      const double radius = std::hypot(x - canvas.width() / 2.0, y - canvas.height() / 2.0);
      const double level = 0.5 + 0.5 * std::sin(radius - phase);
      for (const double share : {1.0, 0.3, 0.6}) {
        const long value = std::lround(65'535 * share * level);
        pixels += {static_cast<char>(value & 0xFF), static_cast<char>(value >> 8)};
      }
    }
  }
  return pixels;
}

void Authorize(grpc::ClientContext& context) {
  const char* token = std::getenv("DOTLIGHT_TOKEN");
  if (token != nullptr) context.AddMetadata("authorization", std::string("Bearer ") + token);
}

grpc::Status Run(const std::string& server, int frames) {
  v1::ControllerService::Stub daemon(
      grpc::CreateChannel(server, grpc::InsecureChannelCredentials()));
  grpc::ClientContext layout_context;
  Authorize(layout_context);
  v1::GetLayoutResponse layout;
  if (auto status = daemon.GetLayout(&layout_context, {}, &layout); !status.ok()) return status;

  grpc::ClientContext stream_context;
  Authorize(stream_context);
  const auto stream = daemon.StreamFrames(&stream_context);
  v1::StreamFramesRequest frame;
  frame.set_format(v1::PIXEL_FORMAT_RGB16);
  v1::StreamFramesResponse reply;
  for (int number = 0; number < frames; ++number) {
    frame.set_pixels(Pulse(layout.canvas(), number / 10.0));
    if (!stream->Write(frame) || !stream->Read(&reply)) break;
    std::cout << "frame " << reply.sequence() << " latched at "
              << google::protobuf::util::TimeUtil::ToString(reply.latch_time()) << '\n';
  }
  stream->WritesDone();
  return stream->Finish();
}

}  // namespace

int main(int argc, char** argv) {
  const grpc::Status status =
      Run(argc > 1 ? argv[1] : "127.0.0.1:50051", argc > 2 ? std::atoi(argv[2]) : 600);
  if (!status.ok()) std::cerr << status.error_message() << '\n';
  return status.ok() ? 0 : 1;
}
