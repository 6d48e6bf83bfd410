// Package mac is what pairs of secondary users do: hop, meet by RTS/CTS, pick a channel, send
// frames, collide with a returning primary user (PU), notice it, and hand off.
//
// To try a way of picking channels, implement [Selector] and name it in a [Scheme], as the example
// does. [Network] is the pairs' state machine, which package sim drives.
//
// # Schemes
//
// The paper's:
//
//   - [Random]: each pair picks uniformly on its own.
//   - [Greedy]: the channel on which PUs arrive least often, and a handoff needs no RTS.
//   - [Sequence]: the pairs take random channels in a shared order, and so never clash.
//
// For pairs that sense every channel, or that can do without:
//
//   - [Stay]: as Random, but waits for the same channel after a collision.
//   - [Learned]: Thompson sampling from each pair's own outcomes.
//   - [Ranked]: as Sequence, the channels on which PUs arrive least often first.
//   - [LongestIdle]: as Sequence, the channels that have been free for longest first.
//   - [Predictive]: as Sequence, the likeliest to stay free first, and leaves for a better one.
//   - [Payoff]: weighs each channel against the slots that it costs. It is the one to beat.
//   - [Genie]: a yardstick that reads the future.
//
// For pairs that sense only the channel that they pick:
//
//   - [Myopic] and [Whittle]: by the chance that each channel is free, or Whittle's index of it.
//   - [Selfish], [RhoRand] and [MCTopM]: multi-player bandits, by a UCB or kl-UCB index.
//   - [Matched]: a yardstick that is given the best assignment of pairs to channels.
//
// Their files are named scheme_*.go. All other files are the protocol, and know no scheme.
//
// # One slot
//
// [Network.Next] returns whenever the scheme has something to decide. Across those returns, a slot
// has these steps, with the function of each in brackets.
//
//  1. Wake (wake). Pairs that have a new packet, or must hand off, join the backlog.
//  2. Hop (HopChannel). The backlogged pairs are on the common hopping sequence, and sense which
//     channels are available (availability.moveTo).
//  3. Meet (rendezvous). Each may send an RTS, and those that get a CTS may pick (exchange).
//  4. Pick (askForPicks). The scheme names a channel for each.
//  5. Win or clash (settlePicks). A pair that is alone on an available channel wins it (win).
//  6. Send (transmit). The winner sends frame after frame, until its packet is complete.
//  7. Collide and notice (collide). If a PU comes first, the pair sends on for the sensing delay.
//  8. Hand off (rest, leaveIn). It is then due in the backlog again. A pair can also hand off
//     between frames, by its scheme's choice (keepOrLeave) or after a lost frame (handOff).
//  9. Give up (giveUp). Under MaxWait, a pair that has waited its last slot loses its packet.
//
// # Stretches and the wheel
//
// The engine does not visit every pair in every slot. PUs take no notice of the pairs, so their
// activity is known ahead for a stretch of up to 1,024 slots. When a pair wins, steps 6 to 8 are
// worked out and counted at once, up to the end of the stretch. The pair then sleeps on the wheel,
// a calendar with a list of pairs for each slot of the stretch, until the slot in which it wakes.
// Slots without a backlogged pair are skipped.
//
// So between slots each pair is in one place: in the backlog, on the wheel, or, if it sleeps
// past the end of the stretch, nowhere until the next stretch takes it up (resumePairs).
// Nothing past the end of a stretch is counted before that stretch begins.
package mac
