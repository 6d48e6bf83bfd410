// Package mac is what pairs of secondary users do: meet by RTS/CTS, pick a channel, send frames,
// collide with a returning primary user (PU), notice it, and hand off.
//
// To try a way of picking channels, implement [Selector] and name it in a [Scheme], as the example
// does. [Network] is the state machine of all pairs, and package sim drives it.
//
// # Schemes
//
// These are the paper's schemes:
//
//   - [Random]: each pair picks uniformly among the available channels, on its own.
//   - [Greedy]: each pair picks the channel on which PUs arrive least often. A handoff needs no RTS.
//   - [Sequence]: the pairs take random channels in a shared order, so their picks never clash.
//
// These are for pairs that sense every channel. All but LongestIdle, Predictive and Payoff
// also work under [SensePicked].
//
//   - [Stay]: like Random, but after a collision the pair waits for the same channel.
//   - [Learned]: each pair learns from its own outcomes, by Thompson sampling.
//   - [Ranked]: like Sequence, but the channels on which PUs arrive least often go first.
//   - [LongestIdle]: like Sequence, but the channels that have been free for longest go first.
//   - [Predictive]: like Sequence, but the channels that are likeliest to stay free go first.
//     Between frames, a pair leaves its channel for a better one.
//   - [Payoff]: weighs what a channel will deliver against the slots that it costs.
//     It is the baseline that a new scheme should beat.
//   - [Genie]: a yardstick that reads the future.
//
// These are for pairs that sense only the channel that they pick:
//
//   - [Myopic]: each pair picks the channel that is most likely to be free.
//   - [Whittle]: like Myopic, but by Whittle's index of that probability.
//   - [Selfish], [RhoRand] and [MCTopM]: multi-player bandits, which rank channels by a UCB or kl-UCB index.
//   - [Matched]: a yardstick that is given the best assignment of pairs to channels.
//
// The schemes are in the files named scheme_*.go. The other files are the protocol,
// and they name no scheme.
//
// # One slot
//
// A slot has the steps below. The names in parentheses are the functions that carry them out.
// The backlog is the list of pairs that wait for a channel. [Network.Next] returns to its caller
// whenever the scheme has something to decide, and the next call goes on with the same slot.
//
//  1. Wake (wake, or wakeAndVacate). Pairs that have a new packet, or must hand off, join the backlog.
//  2. Sense (availability.moveTo). The engine finds the channels that are available in this slot.
//  3. Meet (rendezvous). Each backlogged pair sends an RTS with the probability RTSProb.
//     The pairs that get a CTS may pick (exchange).
//  4. Pick (askForPicks). The scheme names a channel for each of those pairs, or lets it wait.
//  5. Win or clash (settlePicks). A pair wins (win) if its channel is available and no other pair
//     picked it. Under [Shared] occupancy, a coordinated scheme may let several pairs win one channel.
//  6. Send (transmit). The winner sends frame after frame, until its packet is complete.
//  7. Collide (collide). If a PU comes first, the pair sends on until it notices the PU, which
//     takes the sensing delay, or until its frame ends.
//  8. Hand off (rest, or leaveIn). After a collision the pair is due in the backlog again. A pair also
//     hands off (handOff) after a lost frame, or between frames if its scheme says so (keepOrLeave).
//  9. Give up (giveUp). A pair that has waited for MaxWait slots without a win loses its packet.
//
// # Groups
//
// A [Group] of pairs can have its own load, and its own scheme. Each pair points to its group, which has
// its traffic, the meter in which it is counted, and the object that picks for it. An object is one selector
// with its own view. A network without groups has one group and one object, so it follows the same code.
//
// In steps 4 and 8, the objects of the groups' own schemes answer first (askNeighbours). [Network.Next]
// returns only the requests of the studied scheme, which is the Scheme of the [Config]. In step 5, picks of
// one channel that come from two objects always clash (joinsItsOwn).
//
// # The paper's setting takes a shortcut
//
// In the paper's own setting, which is also the default, nearly all slots bypass the functions of
// steps 5 to 7. One faster function, shortcut, does the work of settlePicks, win, transmit and collide
// and schedules the handoff of step 8. It passes a slot to sendInStep if all pairs start a frame
// together and must end it together, as one saturated Random pair does. The general functions get only
// the few slots that shortcut declines, such as those whose frame would cross the end of a stretch
// (see below). So a change in them alone has almost no effect on such a run.
//
// The shortcut applies when pairs sense every channel, meet by RTS/CTS, and send packets of one frame
// of at most 56 slots. No scheme may be a [Learner] or [Keeper], and the pairs must follow no rule
// beyond the paper's, such as switching time or queues. allowsShortcut has the exact condition.
//
// The shortcut adds no rule, and a test requires the same counts with and without it. To read the
// rules, read the general functions. To send every slot through them, set [Network.Observe] or leave
// [Network.MayShortcut] false.
//
// # Hopping has no part in the default rendezvous
//
// In the paper, pairs that are not sending follow a common hopping sequence, which is [HopChannel].
// The default rendezvous, [Ideal], lets every RTS get its CTS, so the hop channel decides nothing.
// HopChannel then only tells an observer on which channel to show an RTS. If RTSProb is also 1,
// as by default, the engine usually skips step 3 altogether (allMayPick).
//
// The hop channel matters only under [Hop] and [Contend], where an exchange fails unless that
// channel is available. Under [NoRendezvous] there is no RTS at all.
//
// # Stretches and the wheel
//
// The engine does not visit every pair in every slot. PUs take no notice of the pairs, so their
// activity is known ahead. The engine works through a stretch of up to 1,024 slots at a time.
// When a pair wins, steps 6 to 8 are worked out and counted at once, up to the end of the stretch.
// The pair then sleeps on the wheel until the slot in which it must act again. The wheel is a
// calendar with a list of pairs for each slot of the stretch. While the backlog is empty, the
// engine jumps to the next slot in which a pair wakes.
//
// So between slots each pair is in one of three places. It is in the backlog, or on the wheel, or
// in neither because what it is doing outlasts the stretch. The next stretch takes up the pairs of
// that last kind (resumePairs). Nothing past the end of a stretch is counted before the next one begins.
package mac
