#include "server/api/mdns/mdns.h"

#include <avahi-client/client.h>
#include <avahi-client/lookup.h>
#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>
#include <spdlog/spdlog.h>

#include <bit>
#include <map>
#include <memory>
#include <utility>

#include "base/periodic_thread.h"
#include "base/text.h"
#include "server/inputs/net/interfaces.h"

namespace dotlight::api {
namespace {

using namespace std::chrono_literals;

constexpr const char* kServiceType = "_dotlight._tcp";
constexpr Duration kAvahiRetry = 5s;
constexpr std::chrono::milliseconds kShortWait = 200ms;
constexpr std::chrono::milliseconds kNoTimeout = -1ms;
constexpr std::size_t kMaxFound = 1024;

void CheckAvahi(int result) {
  if (result < 0) throw std::runtime_error(avahi_strerror(result));
}

/// A connection to the Avahi daemon. It owns all Avahi objects that are created with it.
class Avahi {
 public:
  Avahi() {
    int error = 0;
    client_.reset(
        avahi_client_new(avahi_simple_poll_get(poll_.get()), {}, nullptr, nullptr, &error));
    if (!client_) CheckAvahi(error);
  }

  [[nodiscard]] AvahiClient* client() const { return client_.get(); }

  /// Makes `Poll` return at once from now on. Any thread may call this.
  void Quit() const { avahi_simple_poll_quit(poll_.get()); }

  /// Waits for an event, and runs its callback. Throws if the Avahi daemon has gone.
  void Poll(std::chrono::milliseconds timeout) const {
    avahi_simple_poll_iterate(poll_.get(), static_cast<int>(timeout.count()));
    if (avahi_client_get_state(client()) == AVAHI_CLIENT_FAILURE)
      CheckAvahi(AVAHI_ERR_DISCONNECTED);
  }

 private:
  std::unique_ptr<AvahiSimplePoll, void (*)(AvahiSimplePoll*)> poll_{avahi_simple_poll_new(),
                                                                     avahi_simple_poll_free};
  std::unique_ptr<AvahiClient, void (*)(AvahiClient*)> client_{nullptr, avahi_client_free};
};

/// Returns the text as Avahi takes it, and cut to at most `bytes` bytes without splitting a
/// character.
std::string Shortened(std::string text, std::size_t bytes) {
  text = ReplaceNoncharacters(text);
  while (text.size() > bytes || !IsPrintable(text)) text.pop_back();
  return text;
}

AvahiIfIndex InterfaceOf(const Ipv4Address& address) {
  if (address == kAnyAddress) return AVAHI_IF_UNSPEC;
  for (const inputs::Interface& each : inputs::ListInterfaces()) {
    if (each.address == IpAddress::FromV4(address)) return static_cast<AvahiIfIndex>(each.index);
  }
  throw std::runtime_error("no interface has the address in 'listen' yet");
}

/// Registers the services. Returns false if another program on this host already uses the name.
bool Register(AvahiEntryGroup* group, const std::string& instance, const Services& services) {
  int result = 0;
  const auto add = [&](const Ipv4Address& address, const char* type, std::uint16_t port,
                       const auto&... texts) {
    if (result != 0) return;
    result = avahi_entry_group_add_service(group, InterfaceOf(address), AVAHI_PROTO_INET, {},
                                           instance.c_str(), type, nullptr, nullptr, port,
                                           texts.c_str()..., nullptr);
  };
  if (const auto& api = services.api) {
    add(api->address, api->tls ? "_https._tcp" : "_http._tcp", api->http_port,
        std::string("path=/"));
    add(api->address, kServiceType, api->grpc_port, std::string("txtvers=1"),
        Shortened("name=" + api->name, 255), fmt::format("http_port={}", api->http_port),
        fmt::format("tls={:d}", api->tls));
  }
  if (const auto& wled = services.wled)
    add(wled->address, "_wled._tcp", wled->port, "mac=" + wled->mac);
  if (result == AVAHI_ERR_COLLISION) return false;
  CheckAvahi(result);
  CheckAvahi(avahi_entry_group_commit(group));
  return true;
}

/// Keeps the services published until a stop is requested or Avahi changes the host's name.
void Publish(const Services& services, const std::stop_token& stop) {
  const Avahi avahi;
  const std::stop_callback wake(stop, [&] { avahi.Quit(); });
  const auto running = [&] {
    return avahi_client_get_state(avahi.client()) == AVAHI_CLIENT_S_RUNNING;
  };
  while (!stop.stop_requested() && !running()) avahi.Poll(kNoTimeout);

  AvahiEntryGroupState state = AVAHI_ENTRY_GROUP_UNCOMMITED;
  const std::unique_ptr<AvahiEntryGroup, int (*)(AvahiEntryGroup*)> group(
      avahi_entry_group_new(
          avahi.client(),
          [](AvahiEntryGroup*, AvahiEntryGroupState new_state, void* user_data) {
            *static_cast<AvahiEntryGroupState*>(user_data) = new_state;
          },
          &state),
      avahi_entry_group_free);
  const char* host = avahi_client_get_host_name(avahi.client());
  if (!group || host == nullptr) throw std::runtime_error("Avahi does not let users publish");

  std::string instance = Shortened(fmt::format("{} on {}", services.name, host), 63);
  for (bool registered = false; !stop.stop_requested() && running();
       avahi.Poll(registered ? kNoTimeout : kShortWait)) {
    if (state == AVAHI_ENTRY_GROUP_FAILURE) CheckAvahi(AVAHI_ERR_FAILURE);
    if (!registered) registered = Register(group.get(), instance, services);
    if (registered &&
        std::exchange(state, AVAHI_ENTRY_GROUP_REGISTERING) != AVAHI_ENTRY_GROUP_COLLISION)
      continue;
    const std::unique_ptr<char, void (*)(void*)> other(
        avahi_alternative_service_name(instance.c_str()), avahi_free);
    instance = other.get();
    avahi_entry_group_reset(group.get());
    registered = false;
  }
}

std::string TextValue(AvahiStringList* texts, const std::string& key) {
  const AvahiStringList* found = avahi_string_list_find(texts, key.c_str());
  if (found == nullptr || found->size <= key.size()) return {};
  return {reinterpret_cast<const char*>(found->text) + key.size() + 1,
          found->size - key.size() - 1};
}

using FoundByInstance = std::map<std::string, DiscoveredDaemon>;

void OnResolved(AvahiServiceResolver* resolver, AvahiIfIndex /*interface*/,
                AvahiProtocol /*protocol*/, AvahiResolverEvent event, const char* instance,
                const char* /*type*/, const char* /*domain*/, const char* host,
                const AvahiAddress* address, std::uint16_t port, AvahiStringList* texts,
                AvahiLookupResultFlags /*flags*/, void* user_data) {
  FoundByInstance& results = *static_cast<FoundByInstance*>(user_data);
  if (event == AVAHI_RESOLVER_FOUND && results.size() < kMaxFound) {
    const double http_port = ParseNumber(TextValue(texts, "http_port")).value_or(0);
    const DiscoveredDaemon found{
        {TextValue(texts, "name"), std::bit_cast<Ipv4Address>(address->data.ipv4.address),
         static_cast<std::uint16_t>(http_port > 0 && http_port < 65'536 ? http_port : 0), port,
         TextValue(texts, "tls") == "1"},
        host};
    // A daemon on this host is found once on each interface. An address other than loopback is
    // preferred.
    if (!results.contains(instance) || !IsLoopback(found.advertisement.address))
      results[instance] = found;
  }
  avahi_service_resolver_free(resolver);
}

void OnBrowsed(AvahiServiceBrowser* browser, AvahiIfIndex interface, AvahiProtocol protocol,
               AvahiBrowserEvent event, const char* instance, const char* type, const char* domain,
               AvahiLookupResultFlags /*flags*/, void* results) {
  if (event != AVAHI_BROWSER_NEW) return;
  avahi_service_resolver_new(avahi_service_browser_get_client(browser), interface, protocol,
                             instance, type, domain, AVAHI_PROTO_INET, {}, OnResolved, results);
}

}  // namespace

Services Services::Of(const config::Config& config) {
  Services services{config.name, {}, {}};
  if (config.api.mdns && !IsLoopback(config.api_address()))
    services.api = {config.name, config.api_address(), config.api.http_port, config.api.grpc_port,
                    config.api.tls.has_value()};
  if (config.api.mdns && config.wled && !IsLoopback(config.listen))
    services.wled = {config.listen, config.wled->port};
  return services;
}

std::jthread Advertise(Services services, Clock& clock) {
  return StartPeriodicThread(clock, [services = std::move(services),
                                     logged = std::string()](const std::stop_token& stop) mutable {
    try {
      Publish(services, stop);
    } catch (const std::runtime_error& failure) {
      if (!stop.stop_requested() && std::exchange(logged, failure.what()) != failure.what())
        spdlog::info("not announced by mDNS for now; Avahi says: {}", logged);
    }
    return kAvahiRetry;
  });
}

std::vector<DiscoveredDaemon> Discover(Duration time) try {
  FoundByInstance results;
  const Avahi avahi;
  if (avahi_service_browser_new(avahi.client(), AVAHI_IF_UNSPEC, AVAHI_PROTO_INET, kServiceType,
                                nullptr, {}, OnBrowsed, &results) == nullptr)
    CheckAvahi(avahi_client_errno(avahi.client()));
  for (const TimePoint end = std::chrono::steady_clock::now() + time;
       std::chrono::steady_clock::now() < end;)
    avahi.Poll(kShortWait);
  std::vector<DiscoveredDaemon> all(results.size());
  std::ranges::transform(results, all.begin(), &FoundByInstance::value_type::second);
  return all;
} catch (const std::runtime_error& failure) {
  throw std::runtime_error(
      fmt::format("cannot ask Avahi: {}. Is avahi-daemon installed and running?", failure.what()));
}

}  // namespace dotlight::api
