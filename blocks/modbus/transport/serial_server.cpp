#include "modbus/transport/serial_server.hpp"

namespace takt::modbus {
namespace {

/// USB adapters deliver one frame in pieces up to 20 ms apart.
constexpr std::chrono::milliseconds shortest_pause{30};

/// ASCII allows a second between two characters.
constexpr std::chrono::seconds lasting_silence{1};

static_assert(io::PortEvents::max_chunk <= RequestReceiver::max_chunk);

} // namespace

SerialServer::SerialServer(io::IoThread& thread, const SerialSettings& settings, Framing framing,
                           SerialResponder& responder, io::SerialPort::Opener opener)
    : framing_{framing},
      echoes_{settings.echo},
      gap_{io::frame_gap(settings)},
      responder_{responder},
      receiver_{framing, [&responder](std::uint8_t unit) { return responder.serves(unit); }},
      silence_timer_{thread},
      reply_timer_{thread},
      port_{thread,
            settings,
            {.opened = [this](const std::string& warning) { responder_.opened(warning); },
             .received = [this](Bytes bytes) { receive(bytes); },
             .lost =
                 [this](const std::string& cause) {
                     receiver_.clear();
                     expected_echo_.clear();
                     responder_.lost(cause);
                 }},
            std::move(opener)} {}

void SerialServer::send(Bytes bytes) {
    if (port_.write(bytes) && echoes_) {
        expected_echo_.put(bytes);
    }
}

void SerialServer::receive(Bytes bytes) {
    receiver_.add(without_echo(bytes));
    handle_all(Silence::none);
}

Bytes SerialServer::without_echo(Bytes bytes) {
    const auto expected =
        expected_echo_.bytes().first(std::min(expected_echo_.size(), bytes.size()));
    if (!std::equal(expected.begin(), expected.end(), bytes.begin())) {
        expected_echo_.clear();
        return bytes;
    }

    expected_echo_.consume(expected.size());
    return bytes.subspan(expected.size());
}

void SerialServer::handle_all(Silence silence) {
    using enum ReceivedFrame::Kind;
    while (const auto received = receiver_.next(silence)) {
        responder_.trace(false, received->bytes.bytes());
        switch (received->kind) {
        case request:
            answer(received->frame);
            break;
        case other_message:
            responder_.other_message();
            break;
        case bad_frame:
            responder_.bad_frame();
            break;
        case overrun:
            responder_.overrun();
            break;
        }
    }

    if (receiver_.empty()) {
        silence_timer_.cancel();
    } else if (silence == Silence::none) {
        silence_timer_.after(std::max<io::Clock::duration>(gap_, shortest_pause),
                             [this] { handle_all(Silence::pause); });
    } else {
        silence_timer_.after(lasting_silence, [this] { handle_all(Silence::lasting); });
    }
}

void SerialServer::answer(const Frame& request) {
    const auto reply = responder_.answer(request, 0);
    if (!reply || reply->empty()) {
        return;
    }

    const auto frame = encode(framing_, {0, request.unit, *reply});
    responder_.trace(true, frame.bytes());
    replies_.put(frame.bytes());

    // The request's end was found by its length, so the silence after it is still to come.
    reply_timer_.after(gap_, [this] {
        send(replies_.bytes());
        replies_.clear();
    });
}

} // namespace takt::modbus
