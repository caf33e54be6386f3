package schema

// DrawnClusters has the outline of each cluster of a two-stage sample.
var DrawnClusters = whole("draw", "clusters")
