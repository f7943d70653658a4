#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/harness.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

constexpr int kNoBlock = -1;

struct Net {
  struct Edge {
    std::size_t from, to;
    int block;
    bool is_two_way;
  };
  std::vector<int> vertices;  ///< The block of each.
  std::vector<Edge> edges;
  std::vector<std::size_t> sources, targets;
  std::vector<double> chances;

  [[nodiscard]] bool works(std::uint64_t failed) const {
    const auto is_up = [&](int block) { return block == kNoBlock || (failed >> block) % 2 == 0; };
    return std::ranges::all_of(sources, [&](std::size_t source) {
      std::vector<bool> reached(vertices.size());
      reached[source] = is_up(vertices[source]);
      for (std::size_t round = 0; round < vertices.size(); ++round) {
        for (const auto& [from, to, block, is_two_way] : edges) {
          if (is_up(block) && reached[from] && is_up(vertices[to])) reached[to] = true;
          if (is_two_way && is_up(block) && reached[to] && is_up(vertices[from])) reached[from] = true;
        }
      }
      return std::ranges::all_of(targets, [&](std::size_t target) { return reached[target]; });
    });
  }

  [[nodiscard]] std::vector<bool> truth_table() const {
    std::vector<bool> table;
    for (std::uint64_t failed = 0; failed >> chances.size() == 0; ++failed) table.push_back(works(failed));
    return table;
  }

  [[nodiscard]] std::string name(std::size_t vertex) const {
    return vertices[vertex] == kNoBlock ? fmt::format("J{}", vertex) : fmt::format("B{}", vertices[vertex]);
  }

  [[nodiscard]] std::string blocks() const {
    std::string text;
    for (std::size_t i = 0; i < chances.size(); ++i) text += fmt::format("B{} prob={};\n", i, chances[i]);
    return text;
  }

  [[nodiscard]] std::string as_drbd() const {
    std::string text = "network G {\n";
    for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex)
      text += vertices[vertex] == kNoBlock ? fmt::format("junction {};\n", name(vertex))
                                           : fmt::format("{0} -> {0};\n", name(vertex));
    for (const auto& [from, to, block, is_two_way] : edges)
      text += fmt::format("{} {} {}{};\n", name(from), is_two_way ? "--" : "->", name(to),
                          block == kNoBlock ? "" : fmt::format(" via B{}", block));
    const auto names = [this](const std::vector<std::size_t>& list) {
      std::vector<std::string> all;
      all.reserve(list.size());
      for (const std::size_t vertex : list) all.push_back(name(vertex));
      return fmt::format("{}", fmt::join(all, ", "));
    };
    return text +
           fmt::format("}}\ntoplevel Link;\nLink = connects(G, from({}), to({}));\n", names(sources),
                       names(targets)) +
           blocks();
  }
};

/// Two-way, mixed, or without cycles; some blocks serve twice.
Net random_net(Dice& dice) {
  Net net;
  const std::size_t style = dice.below(3);
  const auto new_block = [&] {
    net.chances.push_back(dice.pick<double>({0.5, 0.1, 0.3, 1e-5, 0.999}));
    return static_cast<int>(net.chances.size() - 1);
  };
  for (std::size_t count = 2 + dice.below(6); count-- > 0;)
    net.vertices.push_back(dice.below(3) == 0 ? new_block() : kNoBlock);
  for (std::size_t count = net.vertices.size() + dice.below(9); count-- > 0;) {
    Net::Edge edge = {dice.below(net.vertices.size()), dice.below(net.vertices.size()), kNoBlock,
                      style == 0 || (style == 1 && dice.below(3) == 0)};
    if (style == 2 && edge.from > edge.to) std::swap(edge.from, edge.to);
    const bool shares = net.chances.size() >= 11 || (!net.chances.empty() && dice.below(8) == 0);
    if (dice.below(6) > 0)
      edge.block = shares ? static_cast<int>(dice.below(net.chances.size())) : new_block();
    net.edges.push_back(edge);
  }
  for (auto count = dice.pick<std::size_t>({1, 1, 2, 3}); count-- > 0;)
    net.sources.push_back(dice.below(style == 2 ? 2 : net.vertices.size()));
  for (auto count = dice.pick<std::size_t>({1, 1, 2, 4}); count-- > 0;)
    net.targets.push_back(net.vertices.size() - 1 - dice.below(style == 2 ? 2 : net.vertices.size()));
  return net;
}

double chance_of(const Net& net, const std::vector<bool>& table, bool works) {
  double sum = 0;
  for (std::uint64_t failed = 0; failed < table.size(); ++failed) {
    double product = table[failed] == works ? 1 : 0;
    for (std::size_t i = 0; i < net.chances.size(); ++i)
      product *= (failed >> i) % 2 == 1 ? net.chances[i] : 1 - net.chances[i];
    sum += product;
  }
  return sum;
}

std::vector<std::string> minimal_cuts(const Net& net, const std::vector<bool>& table) {
  std::vector<std::string> cuts;
  for (std::uint64_t failed = 0; failed < table.size(); ++failed) {
    std::vector<std::string> names;
    bool is_minimal = !table[failed];
    for (std::size_t i = 0; i < net.chances.size(); ++i) {
      if ((failed >> i) % 2 == 0) continue;
      names.push_back(fmt::format("B{}", i));
      is_minimal = is_minimal && table[failed ^ (std::uint64_t{1} << i)];
    }
    if (is_minimal) cuts.push_back(fmt::format("and({})", fmt::join(names, ", ")));
  }
  return cuts;
}

constexpr std::string_view kBridge =
    "toplevel Link; Link = connects(Bridge, from(S), to(T));"
    "network Bridge { junction S, A, B, T; S -- A via e1; S -- B via e2; A -- B via e3; A -- T via e4; B -- "
    "T via e5; }"
    "e1 lambda=1; e2 lambda=1; e4 lambda=1; e5 lambda=1;";

double bridge(double p, double middle) {
  return middle * std::pow(1 - (1 - p) * (1 - p), 2) + (1 - middle) * (1 - std::pow(1 - p * p, 2));
}

}  // namespace

TEST_CASE("random networks agree with enumeration, in every command") {
  const Scratch scratch;
  std::size_t solved = 0;
  for (std::uint64_t seed = 0; seed < count_seeds(700); ++seed) {
    Dice dice(seed);
    const Net net = random_net(dice);
    const std::string model = net.as_drbd();
    INFO("seed ", seed, "\n", model);
    if (!net.works(0)) {
      CHECK(run("eval -", model).says("no path leads from"));
      continue;
    }
    ++solved;
    const std::vector<bool> table = net.truth_table();
    for (const std::string options : {"", "--disable decompose"}) {
      CHECK(relative_error(std::stod(value_of(model, options, "unreliability")),
                           chance_of(net, table, false)) < 1e-10);
      CHECK(relative_error(std::stod(value_of(model, options, "reliability")), chance_of(net, table, true)) <
            1e-10);
    }
    const std::vector<std::string> cuts = minimal_cuts(net, table);
    CHECK(run("cutsets - --count", model).out == fmt::format("{}\n", cuts.size()));
    if (cuts.empty()) continue;
    Scratch::write("net.drbd", model);
    Scratch::write("all.dft", fmt::format("toplevel or({});\n{}", fmt::join(cuts, ", "), net.blocks()));
    CHECK(run("equiv net.drbd all.dft --certificate proof.smt2").status == 0);
    if (seed % 20 == 0) CHECK(ask_z3("proof.smt2") == "unsat");
    Scratch::write("fewer.dft", fmt::format("toplevel or({});\n{}",
                                            fmt::join(cuts.begin() + 1, cuts.end(), ", "), net.blocks()));
    if (cuts.size() > 1) CHECK(run("equiv net.drbd fewer.dft").status == 1);
    for (const Row& row : run("importance net.drbd --format csv").rows()) {
      Net changed = net;
      double& chance = changed.chances[std::stoul(row.at("component").substr(1))];
      chance = 1;
      CHECK(relative_error(std::stod(row.at("raw")),
                           chance_of(changed, table, false) / chance_of(net, table, false)) < 1e-9);
    }
  }
  CHECK(solved > 250);
}

TEST_CASE("any block can be an element of a network, and a network an input of any gate") {
  const double p = std::exp(-1);
  const std::string model(kBridge);
  CHECK(relative_error(reliability(model + "e3 lambda=1;", "1"), bridge(p, p)) < 1e-12);
  CHECK(relative_error(mttf(model + "e3 lambda=1;"), 49.0 / 60) < 1e-9);
  CHECK(relative_error(reliability(model + "e3 = csp(P, Q); P lambda=1; Q lambda=1;", "1"),
                       bridge(p, 2 * p)) < 1e-9);
  const std::string spared =
      replaced(model, "toplevel Link;", "toplevel csp(Link, Q); Q lambda=2; e3 lambda=1;");
  CHECK(relative_error(mttf(spared), 49.0 / 60 + 0.5) < 1e-9);
  const std::string shared = replaced(
      model, "e1 lambda=1;", "e1 = csp(P1, Q); e3 = csp(P3, Q); P1 lambda=1; P3 lambda=1; Q lambda=1;");
  const std::string by_paths =
      replaced(shared, "connects(Bridge, from(S), to(T))",
               "parallel(series(e1, e4), series(e2, e5), series(e1, e3, e5), series(e2, e3, e4))");
  CHECK(relative_error(mttf(shared), mttf(by_paths)) < 1e-9);
}

TEST_CASE("a block on no path still belongs to its network's spare module") {
  const std::string model =
      "toplevel wsp(C, connects(N, from(S), to(T))); network N { junction S, T, U; S -- T via A; T -- U via "
      "B; }"
      "F = fdep(B, C); A lambda=1 dorm=0; B lambda=1 dorm=0; C lambda=1;";
  CHECK(relative_error(mttf(model), 2) < 1e-9);
  CHECK(relative_error(mttf(run("convert - --to galileo", model).out), 2) < 1e-9);
}

TEST_CASE("a list of edges is a network") {
  const Scratch scratch({{"plain.csv", "1,2\n1,3\n2,3\n2,4\n3,4\n"},
                         {"full.csv",
                          "# the "
                          "bridge\r\nFrom;To;via;reliability;directed\r\n1;2;a;0.9\r\n1;3;b;0.9;"
                          "true\r\n\r\n2;3;\"c;d\";0.5;no\r\n2;4;e;p\r\n3;4;f;0.9\r\n"},
                         {"spaces.txt", "1 2\n1  3\n2\t3\n2 4\n3 4"},
                         {"twice.csv", "1,4\n4,1\n"},
                         {"members.csv", "1,X[1]\nX[1],4\n"},
                         {"again.csv", "from,to,prob,prob\n1,4,0.1,0.2\n"},
                         {"weights.csv", "1,4,0.9\n"},
                         {"length.csv", "from,to,km\n1,4,12\n"},
                         {"comma.csv", "from,to,prob\n1,4,0,5\n"}});
  const auto model = [](const std::string& statement) {
    return "param p = 0.9; toplevel connects(G, from(1), to(4)); network G { " + statement + "; }";
  };
  CHECK(relative_error(reliability(model("edges \"plain.csv\" reliability=p"), "0"), bridge(0.9, 0.9)) <
        1e-12);
  CHECK(relative_error(reliability(model("edges \"spaces.txt\" reliability=p"), "0"), bridge(0.9, 0.9)) <
        1e-12);
  CHECK(relative_error(reliability(model("edges \"full.csv\""), "0"), bridge(0.9, 0.5)) < 1e-12);
  CHECK(relative_error(reliability(model("edges \"plain.csv\" reliability=p directed=true"), "0"), 0.97119) <
        1e-12);
  CHECK(relative_error(reliability(model("edges \"members.csv\" reliability=p") + "X[1..2] prob=0.5;", "0"),
                       0.405) < 1e-12);
  CHECK(run("eval -", model("edges \"again.csv\"")).says("says what an earlier one does"));
  CHECK(run("eval -", model("edges \"twice.csv\" prob=0.1"))
            .says("twice.csv:2:1: warning: '4' and '1' are linked again"));
  CHECK(run("eval -", model("edges \"plain.csv\"")).says("nothing in 'G' can fail"));
  CHECK(run("eval -", model("edges \"weights.csv\"")).says("it is not clear what the columns hold"));
  CHECK(run("eval -", model("edges \"length.csv\"")).says("'km' is not an attribute"));
  CHECK(run("eval -", model("edges \"comma.csv\"")).says("this row has more cells than the first"));
}

TEST_CASE("a list of edges that can be read in two ways is not read in silence") {
  const std::string links = "node1,node2\nnode2,node3\nnode3,node4\nnode4,node1\nnode2,node4\n";
  const Scratch scratch({{"bare.csv", links},
                         {"headed.csv", "from,to\n" + links},
                         {"titled.csv", "src,dst\n" + links},
                         {"chances.csv", "from,to,prob\nnode1,node3,0.1\n"},
                         {"hub.csv", "node1,hub\nhub,node3\n"}});
  const auto model = [](const std::string& edges) {
    return "toplevel connects(G, from(node1), to(node3)); network G { edges " + edges + "; }";
  };
  CHECK(run("eval -", model("\"bare.csv\" prob=0.1")).says("whether this row is a header or a link"));
  CHECK(relative_error(reliability(model("\"headed.csv\" prob=0.1"), "0"), bridge(0.9, 0.9)) < 1e-12);
  CHECK(relative_error(reliability(model("\"titled.csv\" prob=0.1"), "0"), bridge(0.9, 0.9)) < 1e-12);
  CHECK(run("eval -", model("\"chances.csv\" lambda=1e-3")).says("the other as a default"));
  CHECK(run("eval -", model("\"hub.csv\" prob=0.1") + "Hub prob=0.5;").says("not the component 'Hub'"));
}

TEST_CASE("a network that is too wide is refused, with the way on") {
  const std::string grid =
      "param n; toplevel connects(G, from(V[1, 1]), to(V[n, n])); H[1..n, 1..n-1] prob=0.1; D[1..n-1, 1..n] "
      "prob=0.1;"
      "network G { junction V[1..n, 1..n]; V[i in 1..n, j in 1..n-1] -- V[i, j+1] via H[i, j]; V[i in "
      "1..n-1, j in 1..n] -- V[i+1, j] via D[i, j]; }";
  for (const std::string size : {"20", "50"}) {
    const Outcome outcome = run("eval - --set n=" + size, grid);
    CHECK(outcome.status == 3);
    CHECK(outcome.says("too wide"));
    CHECK(outcome.says("failtime simulate"));
  }
}

TEST_CASE("mistakes in a network are named") {
  const auto says = [](const std::string& body, std::string_view message) {
    const Outcome outcome =
        run("eval -", "toplevel connects(G, from(S), to(T)); e lambda=1; network G { " + body);
    CHECK_MESSAGE((outcome.status == 2 && outcome.says(message)), body, outcome.err);
  };
  says("junction S, T; S -- U via e; }", "'U' is no junction of 'G', and no block");
  says("junction S, T, e; S -- T; }", "'e' is a junction here, and also a block");
  says("junction S, T; T -> S via e; }", "no path leads from 'S' to 'T'");
  says("junction S, T; S -- T via e }", "';' is missing");
  says("junction S, T; S -- T via e;", "this '{' is not closed");
  says("junction S, T; S -- T at 3; }", "only 'via' can follow a link");
  says("junction S, T; S -- e -- T; }", "unexpected '-'");
  says("junction S, T; S -- T via f; }", "'f' is not defined");
  says("junction S, T; S -- T via X; } X = connects(G, from(S), to(T));", "form a cycle");
  says("junction S, T, S; S -- T via e; }", "'S' is defined twice");
}

}  // namespace failtime::test
