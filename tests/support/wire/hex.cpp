#include "wire/hex.hpp"

#include "host/temp_folder.hpp"

#include <sstream>

namespace takt::test {

std::vector<std::uint8_t> from_hex(std::string_view text) {
    std::vector<std::uint8_t> bytes;
    std::istringstream words{std::string{text}};
    for (std::string word; words >> word;) {
        if (word.size() != 2 || word.find_first_not_of("0123456789ABCDEF") != std::string::npos) {
            throw std::invalid_argument{"not a byte in hex: " + word};
        }
        bytes.push_back(static_cast<std::uint8_t>(std::stoi(word, nullptr, 16)));
    }
    return bytes;
}

std::string framed(modbus::Framing framing, std::uint8_t unit, std::string_view pdu,
                   std::uint16_t transaction) {
    return to_hex(encode(framing, {transaction, unit, modbus::Pdu{from_hex(pdu)}}).bytes());
}

std::string repeated(std::size_t count, std::string_view hex) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) {
        text.append(" ").append(hex);
    }
    return text;
}

std::vector<WorkedExample> worked_examples() {
    std::istringstream lines{read_file(TAKT_FRAMES)};
    std::string line;
    std::getline(lines, line);

    std::vector<WorkedExample> rows;
    while (std::getline(lines, line)) {
        std::istringstream cells{line};
        auto& row = rows.emplace_back();
        for (auto* cell : {&row.device, &row.framing, &row.request, &row.reply, &row.meaning}) {
            std::getline(cells, *cell, '\t');
            if (*cell == "-") {
                cell->clear();
            }
        }
    }
    return rows;
}

} // namespace takt::test
