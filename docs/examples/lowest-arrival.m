#!/usr/bin/env -S octave-cli --quiet --norc --no-history
% A scheme in Octave that speaks the line protocol. It picks as greedy does: the
% available channel with the lowest PU arrival probability.

% fgetl would wait for the character after the newline, so this reads up to it and no further.
function line = read_line()
  line = fscanf(stdin, ' %[^\n]', 1);
end

while true
  line = read_line();
  if isempty(line)
    break
  end
  message = jsondecode(line);
  answer = struct();
  switch message.type
    case 'hello'
      answer = struct('protocol', 1, 'proactive', true);
    case 'start'
      arrival = message.arrival;
    case 'select'
      [~, best] = min(arrival(message.available + 1)); % channels count from 0
      % A cell array stays a JSON list even if it has only one item.
      answer.channels = repmat({message.available(best)}, 1, numel(message.pairs));
  end
  disp(jsonencode(answer));
  fflush(stdout);
end
