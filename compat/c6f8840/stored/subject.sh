# A subject for conform. It keeps each question beside itself, waits for $1 seconds, and finds no edge.
while read -r question; do
  printf '%s\n' "$question" > "$(dirname "$0")/question.json"
  sleep "$1"
  echo '{"edges": []}'
done
