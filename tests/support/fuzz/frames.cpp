#include "fuzz/targets.hpp"
#include "modbus/protocol/master/requests.hpp"
#include "modbus/protocol/master/transactor.hpp"
#include "modbus/protocol/request_receiver.hpp"
#include "modbus/protocol/server.hpp"
#include "wire/hex.hpp"
#include "wire/table_model.hpp"

#include <algorithm>

namespace takt::fuzz {
namespace {

using modbus::Framing;

struct Stream {
    explicit Stream(std::string_view text)
        : rest{reinterpret_cast<const std::uint8_t*>(text.data()), text.size()} {
        const unsigned choice = rest.empty() ? 0 : take(1).front();
        framing = static_cast<Framing>(choice % 3);
        is_bare = choice / 3 % 2 == 1;
        piece = 1 + choice / 6 * 6;
    }

    modbus::Bytes take(std::size_t count) {
        const auto taken = rest.first(std::min(count, rest.size()));
        rest = rest.subspan(taken.size());
        return taken;
    }

    /// A PDU that is preceded by its length. It is never empty.
    modbus::Pdu take_pdu() {
        const std::size_t size = rest.empty() ? 0 : take(1).front();
        modbus::Pdu pdu;
        pdu.put(take(std::min(size, modbus::max_pdu_size)));
        if (pdu.empty()) {
            pdu.put(test::from_hex("07"));
        }
        return pdu;
    }

    /// A fuzzer rarely hits a checksum, so a bare stream holds PDUs, which are framed here.
    std::vector<std::uint8_t> next(std::uint16_t transaction = 0) {
        const auto adu =
            is_bare ? modbus::encode(framing, {transaction, 1, take_pdu()}) : modbus::Adu{};
        const auto bytes = is_bare ? adu.bytes() : take(piece);
        return {bytes.begin(), bytes.end()};
    }

    modbus::Bytes rest;
    Framing framing{};
    bool is_bare = false;
    std::size_t piece = 1;
};

class CheckedServer {
public:
    void answer(const modbus::Frame& request) {
        const auto writes = model_.writes;
        const auto reply =
            server_.answer(request.pdu.bytes(), request.unit == 0 ? modbus::Addressing::broadcast
                                                                  : modbus::Addressing::unicast);
        const bool refused = !reply.empty() && (reply.bytes().front() & 0x80) != 0;
        promise(!refused || model_.writes == writes, "a refused request has changed memory");

        modbus::describe_pdu(modbus::Direction::request, request.pdu.bytes());
        modbus::describe_pdu(modbus::Direction::reply, reply.bytes());
    }

private:
    test::TableModel model_{300};
    modbus::Server server_{model_};
};

void serve_socket(Stream& stream, CheckedServer& server) {
    using Status = modbus::Decoded::Status;
    std::vector<std::uint8_t> pending;
    while (!stream.rest.empty()) {
        std::ranges::copy(stream.next(), std::back_inserter(pending));

        auto decoded = modbus::decode(Framing::tcp, modbus::Direction::request, pending);
        for (; decoded.status == Status::complete;
             decoded = modbus::decode(Framing::tcp, modbus::Direction::request, pending)) {
            server.answer(decoded.frame);
            pending.erase(pending.begin(),
                          pending.begin() + static_cast<std::ptrdiff_t>(decoded.size));
        }
        if (decoded.status != Status::incomplete) {
            return;
        }
        promise(pending.size() < modbus::max_frame_size, "a client can grow the buffer");
    }
}

void serve_line(Stream& stream, CheckedServer& server) {
    modbus::RequestReceiver receiver{stream.framing, [](std::uint8_t unit) { return unit < 8; }};
    const auto drain = [&](modbus::Silence silence) {
        while (const auto received = receiver.next(silence)) {
            if (received->kind == modbus::ReceivedFrame::Kind::request) {
                server.answer(received->frame);
            }
        }
    };

    while (!stream.rest.empty()) {
        auto bytes = stream.next();
        bytes.resize(std::min(bytes.size(), modbus::RequestReceiver::max_chunk));
        receiver.add(bytes);
        drain(bytes.back() % 4 == 0 ? modbus::Silence::pause : modbus::Silence::none);
    }
    drain(modbus::Silence::lasting);
    promise(receiver.empty(), "bytes outlast a lasting silence");
}

class IdleObserver final : public modbus::FrameObserver {
    void heard(modbus::Bytes /*bytes*/) override {}
};

} // namespace

void serve_frames(std::string_view bytes) {
    Stream stream{bytes};
    CheckedServer server;
    stream.framing == Framing::tcp ? serve_socket(stream, server) : serve_line(stream, server);
}

void receive_replies(std::string_view bytes) {
    Stream stream{bytes};
    const modbus::LineRules rules{.framing = stream.framing, .echo = stream.piece % 4 == 3};
    IdleObserver observer;
    modbus::Transactor transactor{rules, observer};

    for (modbus::Time now; !stream.rest.empty() && !transactor.lost();) {
        const auto request = stream.take_pdu();
        const auto sent = transactor.start(1, request, now, {});
        const auto transaction =
            modbus::decode(stream.framing, modbus::Direction::request, sent).frame.transaction;

        std::optional<modbus::Outcome> outcome;
        for (int round = 0; !outcome; ++round) {
            promise(round < 1000, "an attempt never ends");
            now += std::chrono::milliseconds{20};
            if (!stream.rest.empty()) {
                transactor.receive(stream.next(transaction), now);
            }
            outcome = transactor.conclude(now);
        }

        const bool has_data = outcome->error == modbus::ErrorCode::none && !outcome->reply.empty();
        promise(!has_data || modbus::answers(request, outcome->reply), "a wrong reply is accepted");
    }
}

} // namespace takt::fuzz
