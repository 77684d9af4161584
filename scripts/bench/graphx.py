"""Spark's GraphX from gzip parts to named, sorted scores, on this host alone. It needs a Python that has pyspark.

GraphX has no Python interface, so it is called through pyspark's gateway. All the work stays in the JVM.
"""
import argparse
import importlib
import os
import tempfile
from pathlib import Path
from typing import Any

HEAP = "6g"
LOOPBACK = "127.0.0.1"


def session(cores: int, scratch: str) -> Any:
    os.environ.update(SPARK_LOCAL_IP=LOOPBACK, SPARK_LOCAL_HOSTNAME="localhost")
    settings = {
        "spark.master": f"local[{cores}]",
        "spark.driver.memory": HEAP,
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.local.dir": scratch,
        "spark.sql.warehouse.dir": scratch,
        # Spark's tuning guide asks for these two. The default of 200 partitions is meant for a cluster.
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.sql.shuffle.partitions": str(4 * cores),
    }
    return importlib.import_module("pyspark.sql").SparkSession.builder.config(map=settings).getOrCreate()


def scores_by_id(spark: Any, names: Any, options: argparse.Namespace) -> Any:
    jvm = spark._jvm
    graphx, encoders = jvm.org.apache.spark.graphx, jvm.org.apache.spark.sql.Encoders
    level = jvm.org.apache.spark.storage.StorageLevel.MEMORY_AND_DISK()
    integer = jvm.scala.reflect.ClassTag.Int()
    context = spark.sparkContext._jsc.sc()

    # Pages that have no links are only in the names.
    edges = graphx.GraphLoader.edgeListFile(context, str(options.edges), False, 4 * options.cores, level, level).edges()
    ids = names.selectExpr("id", "0").coalesce(4 * options.cores)._jdf
    vertices = getattr(ids, "as")(encoders.tuple(encoders.LONG(), encoders.INT())).rdd()
    graph = graphx.Graph.apply(vertices, edges, 0, level, level, integer, integer)

    if options.seed is not None:
        ranks = graph.ops().personalizedPageRank(options.seed, options.tol, options.reset)
    elif options.tol is not None:
        ranks = graph.ops().pageRank(options.tol, options.reset)
    else:
        ranks = graph.ops().staticPageRank(options.iterations, options.reset)
    pairs = spark._jsparkSession.createDataset(ranks.vertices(), encoders.tuple(encoders.LONG(), encoders.DOUBLE()))
    return importlib.import_module("pyspark.sql").DataFrame(pairs.toDF(), spark).toDF("id", "score")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for path in ("edges", "names", "output"):
        parser.add_argument(path, type=Path)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--reset", type=float, default=0.15)
    parser.add_argument("--iterations", type=int, default=20)
    parser.add_argument("--tol", type=float, help="run until no page moves by this much")
    parser.add_argument("--seed", type=int, help="personalise on this id; needs --tol")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        spark = session(options.cores, scratch)
        names = spark.read.csv(str(options.names), sep="\t", schema="id long, page string")
        named = names.join(scores_by_id(spark, names, options), "id").select("page", "score")
        named.sort("score", ascending=False).write.csv(str(options.output), "overwrite", sep="\t", header=True)
        spark.stop()


if __name__ == "__main__":
    main()
