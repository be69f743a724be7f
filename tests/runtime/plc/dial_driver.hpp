// A whole driver in one file, which shows that a protocol needs no change in runtime/. Its devices
// are dials, each of which shows one number:
//
//     <dial name="Gauge" shows="42"/>
//     <block name="Reader" type="DialRead" Link="Gauge"/>
#pragma once

#include "base/json.hpp"
#include "base/metrics.hpp"
#include "io/driver.hpp"
#include "io/pins.hpp"
#include "load/attributes.hpp"

namespace takt::test::dial {

/// What every simulated dial shows.
inline constexpr std::int32_t simulated_reading = 7;

struct Settings {
    std::int32_t shows = 0;
};

struct Dial final : io::Link {
    explicit Dial(std::int32_t number) : shows{number} {}

    bool can_reuse_for(const LinkDeclaration& /*link*/) const override { return false; }

    std::int32_t shows;
};

struct Status final : io::DriverStatus {
    Json to_json(Detail /*detail*/) const override { return {{"reads", reads}}; }

    std::vector<io::StatusLine> lines() const override {
        return {{"dials", std::to_string(reads) + " read(s)"}};
    }

    void add_metrics(Metrics& metrics) const override {
        metrics.counter("dial_reads", "Readings of dials.", reads);
    }

    std::uint64_t reads = 0;
};

struct ReadPins : Pins {
    Input<iec::LINK> link{*this, "Link", "The `<dial>`"};
    Output<iec::DINT> value{*this, "Value", "What it shows"};
};

class Read final : public io::Block {
public:
    explicit Read(const NativeInstance& instance) { pins_.locate(*instance.type); }

    void call(const io::Scan& scan) noexcept override {
        if (const auto* dial = scan.link<Dial>(pins_.link.get(scan.pins))) {
            pins_.value.set(scan.pins, dial->shows);
            ++reads_;
        }
    }

    void report(io::DriverStatus& status) const override {
        static_cast<Status&>(status).reads += reads_;
    }

private:
    ReadPins pins_;
    std::atomic<std::uint64_t> reads_ = 0;
};

class Instance final : public io::DriverInstance {
public:
    explicit Instance(io::Mode mode) : mode_{mode} {}

    std::shared_ptr<io::Link> make_link(const LinkDeclaration& link) override {
        const auto* settings = std::any_cast<Settings>(&link.settings);
        if (settings == nullptr) {
            return nullptr;
        }
        const bool is_simulated = mode_ == io::Mode::simulated;
        return std::make_shared<Dial>(is_simulated ? simulated_reading : settings->shows);
    }

    std::shared_ptr<io::Block> make_block(const NativeInstance& instance,
                                          const Project& /*project*/) override {
        return instance.type->name == "DialRead" ? std::make_shared<Read>(instance) : nullptr;
    }

    std::unique_ptr<io::DriverStatus> status() const override { return std::make_unique<Status>(); }

private:
    io::Mode mode_;
};

class Driver final : public io::Driver {
public:
    std::string_view name() const override { return "dials"; }

    void declare_elements(FormatExtensions& extensions) const override {
        extensions.elements.push_back({"dial", read_element});
    }

    void declare_blocks(Project& project, Diagnostics& /*diagnostics*/) const override {
        project.pous.push_back(ReadPins{}.declare("DialRead", "Reads a dial"));
    }

    void check(const Executable& executable, Diagnostics& diagnostics) const override {
        for (const auto& instance : executable.natives) {
            if (instance.type->name == "DialRead" && instance.wires.empty()) {
                diagnostics.warning(instance.at, "'" + instance.path + "' reads no dial");
            }
        }
    }

    std::unique_ptr<io::DriverInstance> instantiate(const io::Context& context) const override {
        return std::make_unique<Instance>(context.options.mode);
    }

private:
    static void read_element(const xml::Element& element, const FileContext& file) {
        const xml::Attributes attributes{element, file.diagnostics, {"name", "shows"}, {"name"}};
        const auto shows = static_cast<std::int32_t>(attributes.integer("shows", 0, 0, 999));
        file.add_link({element.at, attributes.name("name"), Settings{shows}});
    }
};

} // namespace takt::test::dial
