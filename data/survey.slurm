#!/bin/sh
# Surveys in shards, as a Slurm array job, and merges them once all are done:
#
#   sh survey.slurm SHARDS OUTPUT-FOLDER FILES…|FOLDER [options of `earglobe-cli survey`]
#
# The nodes must see both folders and earglobe-cli, which EARGLOBE_CLI may name. Set the partition,
# account, time limit or memory as SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and
# SBATCH_MEM_PER_NODE.
# After a failure or a time limit, the same command resumes.
#SBATCH --job-name=survey
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
set -eu
cli=${EARGLOBE_CLI:-earglobe-cli}

case ${1:-} in
  --shard)
    shards=$2 out=$3
    shift 3
    name=$out/shard-$SLURM_ARRAY_TASK_ID-of-$shards
    exec "$cli" survey "$@" --threads 1 --shard "$SLURM_ARRAY_TASK_ID/$shards" \
      -o "$name.csv" --events "$name.txt"
    ;;
  --merge)
    exec "$cli" survey --merge "$3"/shard-*-of-"$2".csv \
      -o "$3/levels.csv" --events "$3/events.txt" --plot "$3/plot.png"
    ;;
esac

if [ $# -lt 3 ]; then
  echo "Usage: sh $0 SHARDS OUTPUT-FOLDER FILES…|FOLDER [OPTION…]" >&2
  exit 2
fi
shards=$1 out=$2
mkdir -p "$out"
missing=$(for shard in $(seq "$shards"); do
  [ -e "$out/shard-$shard-of-$shards.csv" ] || echo "$shard"
done | paste -sd,)

# Finished shards are kept, so they must be of the same command.
if [ -e "$out/command.txt" ] && [ "$(cat "$out/command.txt")" != "$*" ]; then
  echo "$out holds the survey “$(cat "$out/command.txt")”; choose another folder." >&2
  exit 1
fi
printf '%s\n' "$*" >"$out/command.txt"

logs=$(printf '%s\n' "$out" | sed 's/%/%%/g') # --output takes a pattern
after=
if [ -n "$missing" ]; then
  job=$(sbatch --parsable --array="$missing" --output="$logs/shard-%a.log" "$0" --shard "$@")
  after=afterany:${job%%;*} # the merge names what failed
fi
sbatch ${after:+"--dependency=$after"} --output="$logs/merge.log" "$0" --merge "$shards" "$out"
