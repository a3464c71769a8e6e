// The program at the other end of the connection in the benchmarks.
//   bench_peer artnet|grpc|websocket BYTES FRAMES ADDRESS...
//       Sends 60 frames a second in which every byte changes, and prints when each began to be
//       sent, by CLOCK_MONOTONIC. Art-Net takes several addresses, which get their frames in turn.
//   bench_peer bare ADDRESS CHIPS
//       Waits for the ArtDmx packets of a frame, makes one SPI transfer for each chip, and pulses
//       VSYNC. It decodes and checks nothing, so it shows the best result that any program can
//       reach.

#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <grpcpp/create_channel.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <functional>
#include <span>

#include "base/clock.h"
#include "dotlight/v1/controller.grpc.pb.h"

namespace dotlight {
namespace {

using namespace std::string_literals;

using Addresses = std::span<const std::string>;

constexpr std::uint16_t kArtNetPort = 6454;
constexpr std::size_t kArtDmxHeader = 18;
constexpr std::uint32_t kDots = 198;

int OpenSocket(int type, const char* address, std::uint16_t port,
               int (*attach)(int, const sockaddr*, socklen_t)) {
  const int descriptor = socket(AF_INET, type, 0);
  const int yes = 1;
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  const sockaddr_in endpoint{AF_INET, htons(port), {inet_addr(address)}, {}};
  if (attach(descriptor, reinterpret_cast<const sockaddr*>(&endpoint), sizeof endpoint) != 0)
    throw std::system_error(errno, std::generic_category(), address);
  return descriptor;
}

std::string BigEndian(std::size_t value) {
  return {static_cast<char>(value >> 8), static_cast<char>(value)};
}

/// Sends frames at 60 Hz to each of `receivers`, and prints the times. `prepare` does all the work
/// for a frame that can be done in advance, and returns the function that sends it.
void SendPaced(std::size_t bytes, int frames, int receivers,
               const std::function<std::function<void()>(const std::string&)>& prepare) {
  SteadyClock clock;
  std::vector<std::int64_t> times;
  times.reserve(static_cast<std::size_t>(frames) * static_cast<std::size_t>(receivers));
  const TimePoint origin = clock.Now();
  for (int frame = 1; frame <= frames * receivers; ++frame) {
    const auto send = prepare(std::string(bytes, static_cast<char>(64 + 37 * frame % 191)));
    clock.SleepUntil(origin + Duration(std::chrono::seconds(frame)) / (60 * receivers));
    times.push_back(clock.Now().time_since_epoch().count());
    send();
    // The receiver may be woken on this core, so the next frame is not prepared at once.
    clock.SleepFor(std::chrono::milliseconds(4));
  }
  fmt::print("{}\n", fmt::join(times, " "));
}

void SendArtNet(Addresses addresses, std::size_t bytes, int frames) {
  std::vector<int> sockets;
  for (const std::string& address : addresses)
    sockets.push_back(OpenSocket(SOCK_DGRAM, address.c_str(), kArtNetPort, connect));
  std::size_t turn = 0;
  SendPaced(bytes, frames, static_cast<int>(sockets.size()), [&](const std::string& pixels) {
    const int udp = sockets[turn++ % sockets.size()];
    std::vector<std::string> packets;
    for (std::size_t first = 0; first < bytes; first += 510) {
      const std::string levels = pixels.substr(first, 510);
      packets.push_back(fmt::format("{}{}{}{}{}", "Art-Net\0\0\x50\0\x0e\0\0"s,
                                    static_cast<char>(packets.size()), '\0',
                                    BigEndian(levels.size()), levels));
    }
    return [udp, packets] {
      for (const std::string& packet : packets) send(udp, packet.data(), packet.size(), 0);
    };
  });
}

void SendWebSocket(Addresses addresses, std::size_t bytes, int frames) {
  const int tcp = OpenSocket(SOCK_STREAM, addresses[0].c_str(), 8080, connect);
  const int yes = 1;
  setsockopt(tcp, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
  const std::string handshake =
      "GET /ws HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
      "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
  send(tcp, handshake.data(), handshake.size(), 0);
  SendPaced(bytes, frames, 1, [&](const std::string& pixels) {
    std::array<char, 4096> replies{};
    recv(tcp, replies.data(), replies.size(), MSG_DONTWAIT);
    return [tcp, message = "\x82\xfe" + BigEndian(bytes) + "\0\0\0\0"s + pixels] {
      send(tcp, message.data(), message.size(), 0);
    };
  });
}

void SendGrpc(Addresses addresses, std::size_t bytes, int frames) {
  v1::ControllerService::Stub daemon(
      grpc::CreateChannel(addresses[0] + ":50051", grpc::InsecureChannelCredentials()));
  grpc::ClientContext context;
  const auto stream = daemon.StreamFrames(&context);
  v1::StreamFramesRequest request;
  SendPaced(bytes, frames, 1, [&](const std::string& pixels) {
    if (v1::StreamFramesResponse reply; !request.pixels().empty()) stream->Read(&reply);
    request.set_pixels(pixels);
    return [&] { stream->Write(request); };
  });
  context.TryCancel();
}

void RunBareLoop(const char* address, std::size_t chips) {
  pollfd udp{OpenSocket(SOCK_DGRAM, address, kArtNetPort, bind), POLLIN, 0};
  // The stand-in for the kernel also takes GPIO requests on this descriptor.
  const int device = open("/dev/spidev0.0", O_RDWR);
  std::array<char, 1024> packet{};
  spi_ioc_transfer transfer{};
  transfer.tx_buf = reinterpret_cast<std::uintptr_t>(packet.data());
  transfer.len = 2 + 2 * kDots;
  transfer.speed_hz = 12'000'000;
  gpio_v2_line_values high{.bits = 1, .mask = 1};
  gpio_v2_line_values low{.bits = 0, .mask = 1};
  for (std::size_t received = 0; poll(&udp, 1, -1) > 0;) {
    const ssize_t size = recv(udp.fd, packet.data(), packet.size(), 0);
    received += static_cast<std::size_t>(size) - kArtDmxHeader;
    if (received < chips * kDots) continue;
    received = 0;
    for (std::size_t chip = 0; chip < chips; ++chip) ioctl(device, SPI_IOC_MESSAGE(1), &transfer);
    ioctl(device, GPIO_V2_LINE_SET_VALUES_IOCTL, &high);
    SteadyClock().SleepFor(std::chrono::microseconds(210));
    ioctl(device, GPIO_V2_LINE_SET_VALUES_IOCTL, &low);
  }
}

}  // namespace
}  // namespace dotlight

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  if (words.at(1) == "bare") {
    dotlight::RunBareLoop(words.at(2).c_str(), std::stoul(words.at(3)));
    return 0;
  }
  const std::map<std::string, void (*)(dotlight::Addresses, std::size_t, int)> senders{
      {"artnet", dotlight::SendArtNet},
      {"grpc", dotlight::SendGrpc},
      {"websocket", dotlight::SendWebSocket}};
  senders.at(words.at(1))(std::span(words).subspan(4), std::stoul(words.at(2)),
                          std::stoi(words.at(3)));
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
